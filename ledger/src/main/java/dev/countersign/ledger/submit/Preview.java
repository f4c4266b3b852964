package dev.countersign.ledger.submit;

import dev.countersign.domain.watch.Layer;
import dev.countersign.ledger.request.RequestView;
import dev.countersign.ledger.request.StoredItem;
import java.util.List;
import java.util.Map;

/**
 * The request that a submission would make. Nothing of it is stored, its ID included.
 *
 * @param seen stands for the rule and the rows as they are now
 */
public record Preview(RequestView request, List<StoredItem> items, Map<Layer, Layer.Verdict> layers, String seen) {}
