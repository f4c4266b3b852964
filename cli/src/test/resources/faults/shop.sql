create table customers (
  id bigint primary key,
  name text not null,
  credit bigint not null default 0,
  deleted_at timestamptz
);
insert into customers (id, name) select n, 'Customer ' || n from generate_series(1, 50000) n;

create table countersign_receipts (
  batch_id text primary key,
  written_at timestamptz not null default now(),
  body text not null
);

-- The database's own account of every write that commits, and of the batch that made it. Countersign knows nothing of it.
create table witnessed_writes (
  seq bigint generated always as identity,
  at timestamptz not null default clock_timestamp(),
  xact xid8 not null default pg_current_xact_id(),
  writer text not null default current_setting('application_name'),
  key bigint not null,
  old_row jsonb,
  new_row jsonb
);
create table witnessed_batches (xact xid8 not null default pg_current_xact_id(), batch_id text not null);

create function witness_write() returns trigger language plpgsql as $$
begin
  insert into witnessed_writes (key, old_row, new_row) values (coalesce(old.id, new.id), to_jsonb(old), to_jsonb(new));
  return null;
end
$$;
create trigger witness after insert or update or delete on customers for each row execute function witness_write();

create function witness_batch() returns trigger language plpgsql as $$
begin
  insert into witnessed_batches (batch_id) values (new.batch_id);
  return null;
end
$$;
create trigger witness after insert on countersign_receipts for each row execute function witness_batch();
