package hokalman.internal.fleet;

import hokalman.internal.gate.StoredModel;
import java.io.Serializable;
import java.util.Map;
import java.util.Optional;

/** What tasks need of a {@link FleetBaseline}: the single model that each asset is held against. */
public record MemberBaselines(Map<String, Counterpart> models) implements Serializable {
  /** A model's path, and what it is to check. */
  public record Counterpart(String path, StoredModel.Scope scope) implements Serializable {}

  public Optional<Counterpart> of(Member member) {
    return Optional.ofNullable(models.get(member.asset()));
  }
}
