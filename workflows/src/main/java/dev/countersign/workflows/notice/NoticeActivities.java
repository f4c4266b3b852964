package dev.countersign.workflows.notice;

import io.temporal.activity.ActivityInterface;

@ActivityInterface
public interface NoticeActivities {
    /** Sends some of what the ledger says is due, and returns whether more is. Fails while the channel is down. */
    boolean sendNotices(String channel);
}
