package dev.countersign.cli.server;

/** The answer to a probe or a scrape. */
record Page(int status, String type, String body) {}
