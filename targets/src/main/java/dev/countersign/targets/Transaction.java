package dev.countersign.targets;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;

/** One open transaction. A parameter is a string, a number, or a collection, which is bound as {@code text[]}. */
final class Transaction {
    /**
     * A {@code text[]} parameter whose length the planner cannot see. It then looks each key up in the index, where
     * it would otherwise scan the whole table once for every batch.
     */
    static final String ARRAY = "(select cast(? as text[]))";

    private final Connection connection;

    Transaction(Connection connection) {
        this.connection = connection;
    }

    void execute(String sql) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            statement.execute();
        }
    }

    int update(String sql, List<?> parameters) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, parameters);
            return statement.executeUpdate();
        }
    }

    <T> List<T> query(String sql, List<?> parameters, Mapper<T> mapper) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, parameters);
            try (ResultSet results = statement.executeQuery()) {
                List<T> rows = new ArrayList<>();
                while (results.next()) {
                    rows.add(mapper.map(results));
                }
                return rows;
            }
        }
    }

    private void bind(PreparedStatement statement, List<?> parameters) throws SQLException {
        for (int index = 0; index < parameters.size(); index++) {
            Object parameter = parameters.get(index);
            if (parameter instanceof Collection<?> texts) {
                statement.setArray(index + 1, connection.createArrayOf("text", texts.toArray(new String[0])));
            } else {
                statement.setObject(index + 1, parameter);
            }
        }
    }

    /**
     * Attempts all the items at once. If that is refused it is undone, and each half is attempted in turn, down to
     * the single items that are to blame. Trouble that will pass is thrown instead.
     */
    <T> void bisect(List<T> items, Attempt<T> attempt, BiConsumer<T, Declined> refused) throws SQLException {
        if (items.isEmpty()) {
            return;
        }
        Declined declined;
        execute("savepoint attempt");
        try {
            attempt.run(items);
            execute("release attempt");
            return;
        } catch (SQLException failure) {
            if (Trouble.willPass(failure)) {
                throw failure;
            }
            declined = Declined.failure(Trouble.message(failure));
        } catch (Declined own) {
            declined = own;
        }
        execute("rollback to attempt; release attempt");
        if (items.size() == 1) {
            refused.accept(items.get(0), declined);
        } else {
            bisect(items.subList(0, items.size() / 2), attempt, refused);
            bisect(items.subList(items.size() / 2, items.size()), attempt, refused);
        }
    }

    /** Lets an attempt's statements break a deferrable constraint between them. */
    void deferConstraints() throws SQLException {
        execute("set constraints all deferred");
    }

    /** Raises now, while the attempt can still be undone by itself, what would otherwise fail the commit. */
    void checkConstraints() throws SQLException {
        execute("set constraints all immediate");
    }

    interface Mapper<T> {
        T map(ResultSet row) throws SQLException;
    }

    interface Attempt<T> {
        void run(List<T> items) throws SQLException, Declined;
    }
}
