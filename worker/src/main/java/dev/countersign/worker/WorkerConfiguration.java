package dev.countersign.worker;

import dev.countersign.activities.ActivitiesConfiguration;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;

/** The worker's components. They need the ledger's, the {@code Targets} and a {@code WorkflowClient}. */
@Configuration(proxyBeanMethods = false)
@ComponentScan
@Import(ActivitiesConfiguration.class)
public class WorkerConfiguration {}
