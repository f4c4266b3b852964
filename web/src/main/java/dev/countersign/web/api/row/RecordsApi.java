package dev.countersign.web.api.row;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;
import static org.springframework.http.MediaType.APPLICATION_JSON_VALUE;

import dev.countersign.domain.Limits;
import dev.countersign.domain.admin.Authority;
import dev.countersign.domain.admin.Caller;
import dev.countersign.domain.id.RowId;
import dev.countersign.domain.policy.Excerpt;
import dev.countersign.domain.policy.Permissions;
import dev.countersign.domain.policy.Resource;
import dev.countersign.domain.policy.SoftDelete;
import dev.countersign.domain.refusal.InputError;
import dev.countersign.domain.refusal.Refusal;
import dev.countersign.domain.row.ColumnType;
import dev.countersign.domain.row.Row;
import dev.countersign.domain.row.Rows;
import dev.countersign.domain.row.Table;
import dev.countersign.domain.row.TargetUnavailable;
import dev.countersign.ledger.admin.Authorities;
import dev.countersign.ledger.store.Page;
import dev.countersign.ledger.store.Paging;
import dev.countersign.targets.Targets;
import dev.countersign.web.api.Api;
import dev.countersign.web.api.query.Slice;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.annotations.ParameterObject;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping(path = Api.V1 + "/records/{resource}", produces = APPLICATION_JSON_VALUE)
@Tag(name = "Records")
class RecordsApi {
    private final Authorities authorities;
    private final Targets targets;

    RecordsApi(Authorities authorities, Targets targets) {
        this.authorities = authorities;
        this.targets = targets;
    }

    @Schema(name = "GovernedRecord")
    record RecordJson(String xid, String key, String label, Map<String, @Nullable Object> values) {}

    @GetMapping
    @Operation(summary = "List a resource's rows in key order, soft-deleted ones included")
    Page<RecordJson> listRecords(
            @AuthenticationPrincipal Caller caller,
            @PathVariable String resource,
            @Parameter(description = "A key, or part of the label or of a shown text column") @RequestParam @Nullable
                    String q,
            @ParameterObject Slice slice) {
        Resource viewed = viewable(caller, resource);
        Paging paging = slice.paging();
        Map<String, ColumnType> types = types(viewed);
        String after = paging.cursor() == null ? null : key(viewed, paging.cursor());
        List<Row> rows =
                targets.database(viewed.target()).search(viewed, requireNonNullElse(q, ""), after, paging.limit() + 1);
        return Page.of(rows, paging, last -> cursor(last.key())).map(row -> json(viewed, row, types));
    }

    @GetMapping("/{key}")
    @Operation(summary = "Read one row")
    RecordJson getRecord(
            @AuthenticationPrincipal Caller caller, @PathVariable String resource, @PathVariable String key) {
        Resource viewed = viewable(caller, resource);
        Map<String, ColumnType> types = types(viewed);
        Row row = targets.read(viewed, List.of(key), shown(viewed)).get(key);
        if (row == null) {
            throw new Refusal.NotFound(Excerpt.of(new RowId(resource, key).toString())).refused();
        }
        return json(viewed, row, types);
    }

    private Resource viewable(Caller caller, String name) {
        Authority authority = authorities.current();
        Resource resource = authority.policy().resources().get(name);
        if (resource == null) {
            throw new Refusal.NotFound("resource " + Excerpt.of(name)).refused();
        }
        authority.require(caller, Permissions.view(name));
        return resource;
    }

    private Map<String, ColumnType> types(Resource resource) {
        Table table = targets.describe(resource)
                .orElseThrow(() ->
                        new TargetUnavailable(resource.target(), "It has no table " + resource.table() + ".", null));
        return table.columns().values().stream().collect(toMap(Table.Column::name, Table.Column::type));
    }

    private static List<String> shown(Resource resource) {
        return Stream.of(
                        Stream.ofNullable(resource.label()),
                        resource.show().stream(),
                        Stream.ofNullable(resource.softDelete()).map(SoftDelete::column))
                .flatMap(Function.identity())
                .distinct()
                .toList();
    }

    private static RecordJson json(Resource resource, Row row, Map<String, ColumnType> types) {
        Map<String, @Nullable String> texts = new LinkedHashMap<>();
        shown(resource).forEach(column -> texts.put(column, row.values().get(column)));
        return new RecordJson(
                new RowId(resource.name(), row.key()).toString(),
                row.key(),
                requireNonNullElse(texts.get(resource.label()), row.key()),
                Values.typed(texts, types));
    }

    /** Encoded, so that a script can put any cursor into an address as it is. The letter keeps it from being empty. */
    private static String cursor(String key) {
        return "k" + Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8));
    }

    private String key(Resource resource, String cursor) {
        boolean decodable = cursor.matches("k[A-Za-z0-9_-]*") && cursor.length() % 4 != 2;
        String key = decodable ? new String(Base64.getUrlDecoder().decode(cursor.substring(1)), UTF_8) : "";
        if (!cursor(key).equals(cursor)
                || !Limits.storable(key)
                || targets.fit(resource, resource.key(), List.of(key)).get(key) instanceof Rows.Fit.Unfit) {
            throw InputError.of(null, "cursor", "cursor_unknown").refused();
        }
        return key;
    }
}
