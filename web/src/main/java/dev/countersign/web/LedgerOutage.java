package dev.countersign.web;

import java.sql.SQLException;
import java.util.regex.Pattern;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.TransactionSystemException;

/** Targets report their own outages as {@code TargetUnavailable}, so any other database that is down is the ledger. */
public final class LedgerOutage {
    /** Lost connections, a server that is stopping, and one out of disk, memory or connections. */
    private static final Pattern OUTAGE = Pattern.compile("(08|57|53)...");

    private LedgerOutage() {}

    public static boolean explains(Throwable failure) {
        return failure instanceof DataAccessResourceFailureException
                || failure instanceof CannotCreateTransactionException
                || (failure instanceof SQLException sql
                        && OUTAGE.matcher(String.valueOf(sql.getSQLState())).matches())
                || (failure instanceof TransactionSystemException rollback
                        && rollback.getApplicationException() != null
                        && explains(rollback.getApplicationException()))
                || (failure.getCause() != null && explains(failure.getCause()));
    }
}
