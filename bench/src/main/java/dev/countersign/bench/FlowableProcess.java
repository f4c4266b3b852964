package dev.countersign.bench;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.flowable.engine.ProcessEngine;
import org.flowable.engine.delegate.JavaDelegate;
import org.flowable.engine.impl.cfg.StandaloneProcessEngineConfiguration;
import org.flowable.task.api.Task;

/** A two-of-three process on Flowable, in this JVM, with its default history. It applies within the last vote. */
final class FlowableProcess implements Contender, AutoCloseable {
    private final ProcessEngine engine;

    FlowableProcess(DataSource database, Accounts accounts) {
        StandaloneProcessEngineConfiguration configuration = new StandaloneProcessEngineConfiguration();
        configuration.setDataSource(database);
        configuration.setDatabaseSchemaUpdate("true");
        JavaDelegate apply = execution -> accounts.credit(execution.getVariable("account", Long.class));
        configuration.setBeans(
                new HashMap<>(Map.of("apply", apply, "approvers", List.of("approver1", "approver2", "approver3"))));
        engine = configuration.buildProcessEngine();
        engine.getRepositoryService()
                .createDeployment()
                .addString("two-of-three.bpmn20.xml", Rig.resource("two-of-three.bpmn20.xml"))
                .deploy();
    }

    @Override
    public Runnable bringToLastVote(int client, long account) {
        String process = engine.getRuntimeService()
                .startProcessInstanceByKey("credit", Map.of("account", account, "reason", "Measuring"))
                .getId();
        vote(process, "approver1");
        return () -> vote(process, "approver2");
    }

    @Override
    public void awaitIdle() {
        Checks.equal(
                "Flowable's open processes",
                engine.getRuntimeService().createProcessInstanceQuery().count(),
                0L);
    }

    @Override
    public void close() {
        engine.close();
    }

    private void vote(String process, String approver) {
        Task task = engine.getTaskService()
                .createTaskQuery()
                .processInstanceId(process)
                .taskAssignee(approver)
                .singleResult();
        engine.getTaskService().complete(task.getId());
    }
}
