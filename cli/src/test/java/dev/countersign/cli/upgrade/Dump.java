package dev.countersign.cli.upgrade;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A database's rows and sequences as plain SQL, to be run by a superuser where its tables exist already. */
final class Dump {
    private Dump() {}

    static String of(JdbcClient database) {
        List<String> tables = database.sql("""
                select tablename from pg_tables
                where schemaname = current_schema() and tablename <> 'flyway_schema_history' order by 1
                """).query(String.class).list();
        List<String> sequences = database.sql("""
                select format('select setval(%L, %s);', sequencename, last_value) from pg_sequences
                where schemaname = current_schema() and last_value is not null order by 1
                """).query(String.class).list();
        // Without triggers the tables can be filled in any order, and the rows that a migration put there replaced.
        return "set session_replication_role = replica;\n"
                + tables.stream().map(table -> rows(database, table)).collect(joining())
                + String.join("\n", sequences) + "\n";
    }

    private static String rows(JdbcClient database, String table) {
        List<String> columns =
                database.sql("""
                select quote_ident(attname) from pg_attribute
                where attrelid = ?::regclass and attnum > 0 and not attisdropped and attgenerated = '' order by attnum
                """).param(table).query(String.class).list();
        String literals =
                columns.stream().map(column -> "quote_nullable(" + column + ")").collect(joining(", "));
        List<String> rows = database.sql("select '(' || concat_ws(', ', %s) || ')' from %s order by %s"
                        .formatted(literals, table, columns.get(0)))
                .query(String.class)
                .list();
        return rows.isEmpty() ? "" : """

                delete from %s;
                insert into %1$s (%s) overriding system value values
                %s;
                """.formatted(table, String.join(", ", columns), String.join(",\n", rows));
    }
}
