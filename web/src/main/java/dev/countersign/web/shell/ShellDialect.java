package dev.countersign.web.shell;

import dev.countersign.ledger.admin.Authorities;
import dev.countersign.web.WebSettings;
import dev.countersign.web.language.Readers;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Set;
import org.springframework.stereotype.Component;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.thymeleaf.context.IExpressionContext;
import org.thymeleaf.dialect.IExpressionObjectDialect;
import org.thymeleaf.expression.IExpressionObjectFactory;

/** Gives every template {@code #fmt} and {@code #shell}, whoever renders it and whatever its model holds. */
@Component
final class ShellDialect implements IExpressionObjectDialect, IExpressionObjectFactory {
    private final Readers readers;
    private final Authorities authorities;
    private final WebSettings settings;

    ShellDialect(Readers readers, Authorities authorities, WebSettings settings) {
        this.readers = readers;
        this.authorities = authorities;
        this.settings = settings;
    }

    @Override
    public String getName() {
        return "shell";
    }

    @Override
    public IExpressionObjectFactory getExpressionObjectFactory() {
        return this;
    }

    @Override
    public Set<String> getAllExpressionObjectNames() {
        return Set.of("fmt", "shell");
    }

    @Override
    public Object buildObject(IExpressionContext context, String name) {
        HttpServletRequest request =
                ((ServletRequestAttributes) RequestContextHolder.currentRequestAttributes()).getRequest();
        return name.equals("fmt")
                ? readers.formats(request)
                : new Shell(request, settings, SingletonSupplier.of(authorities::current)::obtain);
    }

    @Override
    public boolean isCacheable(String name) {
        return true;
    }
}
