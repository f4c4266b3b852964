-- IDs sort by time, so they compare byte by byte. JSON that is hashed is kept as text or bytes, never as jsonb.

-- Authority ----------------------------------------------------------------------------------------------------------

create table policies (
  version integer primary key,
  yaml text not null,
  request_id text collate "C",
  created_at timestamptz not null
);

create table installation (
  only_row boolean primary key default true check (only_row),
  policy_version integer not null references policies,
  frozen boolean not null default false,
  -- Grows with every change to the policy, the admins or the freeze, so that processes can cache them.
  revision bigint not null default 0
);

create sequence revisions;

create table admins (
  id text collate "C" primary key,
  seq bigint generated always as identity,
  email text not null,
  name text not null,
  roles text[] not null,
  site text,
  status text not null check (status in ('active', 'suspended', 'removed')),
  owner_id text collate "C" references admins,
  joined boolean not null,
  password_hash text,
  language text,
  time_zone text,
  -- The watch ignores what came before a reinstatement, and may refuse unapproved changes for a while.
  watched_from timestamptz not null,
  held_until timestamptz
);
create unique index admins_email on admins (email) where status <> 'removed';

-- A row without a secret is an invitation whose link has yet to be made.
create table invitations (
  admin_id text collate "C" primary key references admins,
  secret_hash bytea unique,
  expires_at timestamptz
);

create table tokens (
  id text collate "C" primary key,
  admin_id text collate "C" not null references admins,
  name text not null,
  secret_hash bytea not null unique,
  scopes text[] not null,
  created_at timestamptz not null,
  expires_at timestamptz not null,
  revoked_at timestamptz
);
create index tokens_admin on tokens (admin_id);

-- Requests -----------------------------------------------------------------------------------------------------------

create table requests (
  id text collate "C" primary key,
  terms text not null,
  progress text not null,
  layout text not null,
  counts text not null,
  -- Sums of inputs, and what conditions read. Both are erasable.
  totals text,
  facts text,
  idempotency_key text,
  fingerprint text,

  -- Where applying has got to. "attempts" counts the sendings of that step which may have reached the target.
  -- "ahead" is set once the next batch may have reached it too.
  batch integer not null default 0,
  step integer not null default 0,
  undoing boolean not null default false,
  attempts integer not null default 0,
  ahead boolean not null default false,
  waiting_reason text,

  -- Derived from the above, for queries.
  action text not null,
  reason text not null,
  requester text collate "C" not null references admins,
  tier text not null,
  urgent boolean not null,
  item_count integer not null,
  submitted_at timestamptz not null,
  audience text[] not null,
  cost integer not null,
  unapproved_deletes integer not null,
  state text not null,
  open boolean not null,
  pool text[] not null,
  voters text[] not null,
  expires_at timestamptz,
  due_at timestamptz,
  -- Rows that it has yet to put in the trash, and that will then await a purge.
  deletes_left integer not null,

  unique (requester, idempotency_key)
);
create index requests_requester on requests (requester, id);
create index requests_recent on requests (requester, submitted_at) include (cost, unapproved_deletes);
create index requests_action on requests (action, id);
create index requests_state on requests (state, id);
-- With requests_requester, these find the few requests that a person of narrow sight may see.
create index requests_audience on requests (audience, id);
create index requests_tier on requests (tier, id);
create index requests_open on requests (id) where open;
create index requests_pending on requests (expires_at, id) where state = 'pending';
create index requests_due on requests (due_at) where due_at is not null;
create index requests_deleting on requests (state) where open and deletes_left > 0;

-- "hash" is SHA-256 of the salt and the body. A purge erases those two and keeps the hash.
create table items (
  request_id text collate "C" not null,
  position integer not null,
  key text not null,
  object text collate "C",
  other_objects text[],
  hash bytea not null,
  salt bytea,
  body text,
  primary key (request_id, position)
);
create index items_object on items (object) where object is not null;
create index items_other_objects on items using gin (other_objects) where other_objects is not null;

-- An item without a row here is pending.
create table outcomes (
  request_id text collate "C" not null,
  position integer not null,
  outcome text not null,
  detail text,
  primary key (request_id, position)
);

-- A row here is a workflow that should look at the ledger again.
create table outbox (
  id bigint generated always as identity primary key,
  workflow text not null,
  request_id text collate "C" not null,
  urgent boolean not null,
  written_at timestamptz not null default clock_timestamp(),
  taken_until timestamptz not null default '-infinity'
);
create index outbox_order on outbox (urgent desc, id);
create index outbox_request on outbox (request_id);

-- Events -------------------------------------------------------------------------------------------------------------

-- "record" is the lineage record, exactly as it is hashed. The other columns repeat parts of it, for queries.
create table events (
  seq bigint generated always as identity primary key,
  id text collate "C" not null unique,
  type text collate "C" not null,
  at timestamptz not null,
  admin text collate "C" not null,
  object text collate "C" not null,
  request_id text collate "C",
  tier text collate "C",
  record bytea not null
);
create index events_object on events (object, seq);
create index events_request on events (request_id) where request_id is not null;
-- A search merges the newest few of each type and tier, so no filter makes it read more than that.
create index events_admin on events (admin, type, coalesce(tier, ''), at, seq);
create index events_type on events (type, coalesce(tier, ''), at, seq);
-- A quote inside a JSON string is escaped, so text from a user cannot match these.
create index events_system on events (type, coalesce(tier, ''), at, seq)
    where position('"kind":"system"'::bytea in record) > 0;
create index events_overrides on events (at, seq)
  where type = 'requested' and position('"basis":"override"'::bytea in record) > 0;
create index events_own_cases on events (at, seq)
  where type = 'refused' and position('"code":"own_'::bytea in record) > 0;
create index events_refusals on events (admin, at) where type = 'refused';

create function refuse_rewriting() returns trigger language plpgsql as $$
begin
  raise exception '% is append-only: % is refused', tg_table_name, tg_op using errcode = 'insufficient_privilege';
end
$$;
create trigger append_only before update or delete or truncate on events
  for each statement execute function refuse_rewriting();
create trigger append_only before update or delete or truncate on policies
  for each statement execute function refuse_rewriting();

-- The values behind an event whose "content" is SHA-256 of this salt and effect. A purge erases both.
create table changes (
  event_id text collate "C" primary key,
  request_id text collate "C" not null,
  position integer not null,
  step integer not null,
  object text collate "C" not null,
  compensating boolean not null,
  salt bytea,
  effect text
);
create index changes_request on changes (request_id);

-- A change that is being undone, or has been. The key is what lets that happen only once.
create table compensations (
  event_id text collate "C" primary key,
  request_id text collate "C" not null
);

-- The seal -----------------------------------------------------------------------------------------------------------

-- "unseen" holds every events.seq that has no leaf, so an event that commits late is found however late it is.
create table seal (
  only_row boolean primary key default true check (only_row),
  unseen int8multirange not null default '{[1,)}',
  checkpoint text,
  verifier_key text,
  signed_at timestamptz,
  fault text
);
insert into seal default values;

-- "hashes" is the leaf's hash, then that of each complete subtree which ends at this leaf, smallest first.
create table leaves (
  position bigint primary key,
  seq bigint not null unique,
  hashes bytea not null
);
create trigger append_only before update or delete or truncate on leaves
  for each statement execute function refuse_rewriting();

-- The checkpoints that were picked for keeping elsewhere. It is a record for people: nothing trusts it.
create table checkpoints (
  id bigint generated always as identity primary key,
  note text not null unique,
  at timestamptz not null,
  sent_to text[] not null,
  failure text
);

-- Counts for the charts, by UTC day, of the leaves before "tallied.position".
create table tallies (
  day date not null,
  tier text not null,
  measure text not null,
  name text not null,
  count bigint not null,
  primary key (day, tier, measure, name)
);
create table tallied (
  only_row boolean primary key default true check (only_row),
  position bigint not null default 0
);
insert into tallied default values;

-- Trash --------------------------------------------------------------------------------------------------------------

create table deletions (
  event_id text collate "C" primary key,
  request_id text collate "C" not null,
  resource text not null,
  key text not null,
  object text collate "C" not null,
  mark text,
  deleter text collate "C" not null,
  deleted_at timestamptz not null,
  grace_seconds bigint not null,
  purge_at timestamptz,
  state text not null check (state in ('trashed', 'blocked', 'kept', 'purging', 'purged', 'restored', 'unmarked')),
  purge_batch text,
  detail text
);
create index deletions_object on deletions (object);
create index deletions_awaiting on deletions (request_id, purge_at) where state in ('trashed', 'blocked', 'purging');

-- Notices ------------------------------------------------------------------------------------------------------------

-- The channels that some worker has lately said it sends on. While there are none, nothing is kept to be told.
create table channels (
  name text primary key,
  seen_at timestamptz not null
);

-- An event that may call for a notice, and has yet to be looked at. It commits with the event.
create table untold (
  event_id text collate "C" primary key
);

-- The unique key is what lets any number of workers arrive at the same notice, and only one of them add it.
create table notices (
  id text collate "C" primary key,
  kind text not null,
  subject text collate "C" not null,
  occasion text not null,
  at timestamptz not null,
  deadline timestamptz,
  unique (subject, kind, occasion)
);
create index notices_at on notices (at);

-- A webhook has no recipient. While an attempt is under way, "due_at" is when it will be presumed dead.
create table deliveries (
  id bigint generated always as identity primary key,
  notice_id text collate "C" not null references notices on delete cascade,
  channel text not null,
  recipient text collate "C",
  urgent boolean not null,
  state text not null default 'waiting' check (state in ('waiting', 'sent', 'refused', 'stale', 'abandoned')),
  attempts integer not null default 0,
  queued_at timestamptz not null,
  due_at timestamptz not null,
  failure text
);
create index deliveries_notice on deliveries (notice_id);
create index deliveries_due on deliveries (channel, urgent desc, due_at, id) where state = 'waiting';

-- The mail that a demo without a mail server would have sent.
create table mailbox (
  id bigint generated always as identity primary key,
  at timestamptz not null,
  recipient text collate "C" not null,
  subject text not null,
  body text not null,
  link text not null
);

-- Watch --------------------------------------------------------------------------------------------------------------

create table alerts (
  id text collate "C" primary key,
  kind text not null,
  -- The X-ID of the admin or the request that it is about.
  subject text collate "C" not null,
  tier text not null,
  response text not null,
  level double precision not null,
  evidence text not null,
  raised_at timestamptz not null,
  seen_at timestamptz not null,
  dismissed_at timestamptz,
  dismissed_by text collate "C",
  note text
);
create index alerts_subject on alerts (subject, kind, seen_at);

-- Signing in ---------------------------------------------------------------------------------------------------------

-- "id" and "attested" are WebAuthn's credential ID and attested credential data, in base64url.
create table passkeys (
  id text collate "C" primary key,
  admin_id text collate "C" not null references admins,
  name text not null,
  attested text not null,
  sign_count bigint not null,
  added_at timestamptz not null,
  used_at timestamptz
);
create index passkeys_admin on passkeys (admin_id);

-- A WebAuthn challenge that has been handed out and not yet answered.
create table challenges (
  challenge bytea primary key,
  expires_at timestamptz not null
);
create index challenges_expiry on challenges (expires_at);

-- What a preview's digest owed to chance, kept until its requester has signed that digest with a passkey.
create table reservations (
  digest text primary key,
  admin_id text collate "C" not null references admins,
  request_id text collate "C" not null,
  seed text not null,
  planned_at timestamptz not null
);

-- A person's account at an OpenID Connect provider.
create table identities (
  issuer text not null,
  subject text not null,
  admin_id text collate "C" not null references admins,
  primary key (issuer, subject),
  unique (admin_id, issuer)
);

-- Recent tries at a password. A bucket is the hash of what they have in common.
create table guesses (
  bucket bytea primary key,
  count integer not null,
  resets_at timestamptz not null
);
create index guesses_expiry on guesses (resets_at);

-- A browser in which this person has signed in, which strangers' guesses therefore cannot lock out.
create table known_browsers (
  secret_hash bytea not null,
  admin_id text collate "C" not null references admins,
  expires_at timestamptz not null,
  primary key (secret_hash, admin_id)
);

create table sessions (
  id text collate "C" primary key,
  admin_id text collate "C" not null references admins,
  method text not null,
  address text not null,
  user_agent text not null,
  started_at timestamptz not null,
  active_at timestamptz not null
);
create index sessions_admin on sessions (admin_id);

-- What a cookie stands for, as Spring Session expects it. It signs nobody in unless it names a row of "sessions".
create table spring_session (
  primary_id char(36) primary key,
  session_id char(36) not null unique,
  creation_time bigint not null,
  last_access_time bigint not null,
  max_inactive_interval integer not null,
  expiry_time bigint not null,
  principal_name varchar(100)
);
create index spring_session_expiry on spring_session (expiry_time);
create index spring_session_principal on spring_session (principal_name);

create table spring_session_attributes (
  session_primary_id char(36) not null references spring_session on delete cascade,
  attribute_name varchar(200) not null,
  attribute_bytes bytea not null,
  primary key (session_primary_id, attribute_name)
);
