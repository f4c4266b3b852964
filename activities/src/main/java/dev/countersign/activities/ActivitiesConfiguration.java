package dev.countersign.activities;

import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;

/** The activities. They need the ledger's components and the {@code Targets}. */
@Configuration(proxyBeanMethods = false)
@ComponentScan
public class ActivitiesConfiguration {}
