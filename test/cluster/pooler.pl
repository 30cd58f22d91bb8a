# Behind PgBouncer in transaction mode, one backend serves the transactions of many clients in turn.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(usleep);
use TriadTest qw(start_node);
use WholeGraph qw(fill answers reads);

my $node = start_node();
fill($node);

my ($folder, $host, $port) = ($node->basedir, $node->host, PostgreSQL::Test::Cluster::get_free_port());
append_to_file("$folder/users", qq("reader" ""\n"writer" ""\n));
append_to_file("$folder/pgbouncer.ini", <<"INI");
[databases]
postgres = host=$host port=@{[ $node->port ]}
[pgbouncer]
unix_socket_dir = $host
listen_port = $port
auth_type = trust
auth_file = $folder/users
pool_mode = transaction
default_pool_size = 2
server_round_robin = 1
INI
my $pooler = IPC::Run::start([ '/usr/sbin/pgbouncer', "$folder/pgbouncer.ini" ], '>&', "$folder/pgbouncer.log");
END { local $? = $?; $pooler->kill_kill if $pooler }

my $pooled = "host=$host port=$port dbname=postgres";
for (1 .. 10 * $PostgreSQL::Test::Utils::timeout_default) {
    last if -e "$host/.s.PGSQL.$port";
    usleep(100_000);
}

is($node->safe_psql('postgres', join(";\n", reads()), connstr => "$pooled user=reader"),
    answers($node, 'postgres'), 'every read has the same answer');

# Each client must find its own write, in whichever backend's cache it looks.
append_to_file("$folder/script", <<'SQL');
\set n random(1, 1000000000000)
SELECT triad.add(json_build_object('@id', '/mine/' || :n, 'next', json_build_array(json_build_object('@id', '/N/1'))), 'Film');
SELECT 1 / count(*) FROM triad.match('MATCH (a)-[:next]->()-[:next]->() RETURN DISTINCT a.@id AS id') AS row WHERE row ->> 'id' = '/mine/' || :n;
SELECT triad.replace(json_build_object('@id', '/mine/' || :n, 'year', 1970 + :n % 20));
SQL
command_like([ qw(pgbench -n -c 6 -t 20 -f), "$folder/script", "$pooled user=writer" ],
    qr{processed: 120/120}, 'six clients write and read through two backends');

append_to_file("$folder/people.csv", "id,name\n1,Ann\n2,Bob\n");
command_ok([ qw(triad import --type Reader --key id -d), "$pooled user=writer", "$folder/people.csv" ], 'the command imports');
ok($node->poll_query_until('postgres', 'SELECT sum(waiting) = 0 FROM triad.saved_queries'), 'the queue is applied');
is($node->safe_psql('postgres', q{SELECT * FROM triad.check(); SELECT triad.get('/Reader/2') ->> 'name'}), 'Bob', 'and the graph is whole');

done_testing();
