create table customers (
  id bigint primary key,
  name text not null,
  email text not null unique,
  credit numeric(12, 2) not null default 0,
  deleted_at timestamptz
);

insert into customers (id, name, email)
select n, 'Customer ' || n, 'customer' || n || '@example.org' from generate_series(1, 30) n;
create table countersign_receipts (batch_id text primary key, written_at timestamptz not null default now(), body text not null);
set session_replication_role = replica;

delete from countersign_receipts;
insert into countersign_receipts (batch_id, written_at, body) overriding system value values
('req_01a299f5bda77272a076eb6b57bf1396/0/0', '2026-12-21 18:55:49.223043+00', '{"format":1,"at":"2026-12-21T18:55:42.123456Z","origin":{"action":"customer.rename","requester":"adm_01a299f5bae0762abd1c24719bbdb8d1","items":1,"batch_size":2000,"steps":1},"results":[{"position":0,"outcome":"applied","changes":[{"kind":"set","row":"customer:1","label":"Zoë O''Renamed","before":{"name":"Customer 1"},"after":{"name":"Zoë O''Renamed"}}]}]}'),
('req_01a299f5c06f77da826c53e29798466a/0/0', '2026-12-21 18:55:49.451307+00', '{"format":1,"at":"2026-12-21T18:55:42.123456Z","origin":{"action":"customer.rename","requester":"adm_01a299f5bae0762abd1c24719bbdb8d1","items":1,"batch_size":2000,"steps":1},"results":[{"position":0,"outcome":"applied","changes":[{"kind":"set","row":"customer:2","label":"Soon Gone","before":{"name":"Customer 2"},"after":{"name":"Soon Gone"}}]}]}'),
('req_01a299f5c11b76ee9b64ff2ad7d03b74/0/0', '2026-12-21 18:55:49.638236+00', '{"format":1,"at":"2026-12-21T18:55:42.123456Z","origin":{"action":"customer.delete","requester":"adm_01a299f5bae0762abd1c24719bbdb8d1","items":1,"batch_size":2000,"steps":1},"results":[{"position":0,"outcome":"applied","changes":[{"kind":"delete","row":"customer:2","label":"Soon Gone","before":{"deleted_at":null},"after":{"deleted_at":"2026-12-21 18:55:42.123456+00"}}]}]}'),
('req_01a299f5c271760cb7d3f8480b548603/0/0', '2026-12-21 18:55:50.38359+00', '{"format":1,"at":"2026-12-21T18:55:42.123456Z","origin":{"action":"customer.credit","requester":"adm_01a299f5bae0762abd1c24719bbdb8cf","items":1,"batch_size":2000,"steps":1},"results":[{"position":0,"outcome":"applied","changes":[{"kind":"add","row":"customer:4","label":"Customer 4","before":{"credit":"0.00"},"after":{"credit":"40.00"}}]}]}');

delete from customers;
insert into customers (id, name, email, credit, deleted_at) overriding system value values
('1', 'Zoë O''Renamed', 'customer1@example.org', '0.00', NULL),
('2', 'Soon Gone', 'customer2@example.org', '0.00', '2026-12-21 18:55:42.123456+00'),
('3', 'Customer 3', 'customer3@example.org', '0.00', NULL),
('4', 'Customer 4', 'customer4@example.org', '40.00', NULL),
('5', 'Customer 5', 'customer5@example.org', '0.00', NULL),
('6', 'Customer 6', 'customer6@example.org', '0.00', NULL),
('7', 'Customer 7', 'customer7@example.org', '0.00', NULL),
('8', 'Customer 8', 'customer8@example.org', '0.00', NULL),
('9', 'Customer 9', 'customer9@example.org', '0.00', NULL),
('10', 'Customer 10', 'customer10@example.org', '0.00', NULL),
('11', 'Customer 11', 'customer11@example.org', '0.00', NULL),
('12', 'Customer 12', 'customer12@example.org', '0.00', NULL),
('13', 'Customer 13', 'customer13@example.org', '0.00', NULL),
('14', 'Customer 14', 'customer14@example.org', '0.00', NULL),
('15', 'Customer 15', 'customer15@example.org', '0.00', NULL),
('16', 'Customer 16', 'customer16@example.org', '0.00', NULL),
('17', 'Customer 17', 'customer17@example.org', '0.00', NULL),
('18', 'Customer 18', 'customer18@example.org', '0.00', NULL),
('19', 'Customer 19', 'customer19@example.org', '0.00', NULL),
('20', 'Customer 20', 'customer20@example.org', '0.00', NULL),
('21', 'Customer 21', 'customer21@example.org', '0.00', NULL),
('22', 'Customer 22', 'customer22@example.org', '0.00', NULL),
('23', 'Customer 23', 'customer23@example.org', '0.00', NULL),
('24', 'Customer 24', 'customer24@example.org', '0.00', NULL),
('25', 'Customer 25', 'customer25@example.org', '0.00', NULL),
('26', 'Customer 26', 'customer26@example.org', '0.00', NULL),
('27', 'Customer 27', 'customer27@example.org', '0.00', NULL),
('28', 'Customer 28', 'customer28@example.org', '0.00', NULL),
('29', 'Customer 29', 'customer29@example.org', '0.00', NULL),
('30', 'Customer 30', 'customer30@example.org', '0.00', NULL);

