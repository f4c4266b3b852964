package dev.countersign.ledger;

import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.ComponentScan;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The ledger's components. They need a {@code DataSource}, a {@code Clock} and the targets' {@code Rows}. */
@Configuration(proxyBeanMethods = false)
@ComponentScan
public class LedgerConfiguration {
    /** Every component reaches the database through this, so none runs before the migrations. */
    @Bean
    JdbcClient ledgerSql(DataSource dataSource) {
        Flyway.configure()
                .dataSource(dataSource)
                .locations("classpath:dev/countersign/ledger/migrations")
                .load()
                .migrate();
        return JdbcClient.create(dataSource);
    }
}
