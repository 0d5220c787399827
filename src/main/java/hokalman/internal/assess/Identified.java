package hokalman.internal.assess;

import hokalman.internal.estimate.EstimatorChoice;
import hokalman.internal.model.Channels;
import hokalman.internal.model.Continuous;
import hokalman.internal.model.Dynamics;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import hokalman.internal.model.ShapeTable;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Setting;
import hokalman.internal.realize.OrderChoice;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What every method returns: a model in the user's units, with all that is known of its quality.
 *
 * @param plant the model as it is saved
 * @param dynamics the same system with all its dead times apart
 * @param figures its classified modes and its gains
 */
public record Identified(
    Plant plant,
    Dynamics dynamics,
    Figures figures,
    Uncertainty uncertainty,
    OrderChoice order,
    HankelEvidence hankel,
    List<Evidence> evidence) {

  /** Refuses a model that overflows, before any eigenvalue problem meets it. */
  public static void requireFinite(Plant plant) {
    if (!plant.system().isFinite()) {
      throw new BadInput(
          "The model's matrices overflow. Give a lower %s or a shorter %s, or divide the data by a"
              + " power of ten.",
          Setting.ORDER, Setting.HORIZON);
    }
  }

  /** The evidence of one kind, if the method had such data. */
  public <E extends Evidence> Optional<E> find(Class<E> kind) {
    return evidence.stream().filter(kind::isInstance).map(kind::cast).findFirst();
  }

  /** With this evidence in place of any of its kind. */
  public Identified with(Evidence added) {
    List<Evidence> all =
        Stream.concat(
                evidence.stream().filter(each -> !added.getClass().isInstance(each)),
                Stream.of(added))
            .toList();
    return new Identified(plant, dynamics, figures, uncertainty, order, hankel, all);
  }

  public Identified with(Figures other) {
    return new Identified(plant, dynamics, other, uncertainty, order, hankel, evidence);
  }

  public Identified with(Plant other) {
    return new Identified(other, dynamics, figures, uncertainty, order, hankel, evidence);
  }

  public Channels channels() {
    return plant.channels();
  }

  public ShapeTable shapes() {
    return ShapeTable.of(dynamics.core(), channels(), figures);
  }

  /** False for a model of ambient vibration, which has modes and no gains. */
  public boolean hasInputs() {
    return !channels().inputs().isEmpty();
  }

  /** The states that only hold dead times. */
  public int delayStates() {
    return plant.system().order() - dynamics.core().order();
  }

  public double spectralRadius() {
    return figures.poles().stream().mapToDouble(pole -> pole.value().abs()).max().orElse(0);
  }

  public boolean stable() {
    return spectralRadius() < 1;
  }

  /** Only for a model with inputs. */
  public ResponseEvidence response() {
    return find(ResponseEvidence.class).orElseThrow();
  }

  /** ‖G − Ĝ‖ / ‖G‖, or NaN for a model without inputs. */
  public double markovError() {
    return hasInputs() ? response().misfit().total() : Double.NaN;
  }

  /** For a model with inputs: its fit in free simulation, or else its fit to the given response. */
  public Fit fit() {
    return validation().map(Validation::fit).orElseGet(() -> response().fit());
  }

  public Optional<Continuous> continuous() {
    return find(ContinuousEvidence.class).map(ContinuousEvidence::model);
  }

  public Optional<RecordEvidence> records() {
    return find(RecordEvidence.class);
  }

  public Optional<Validation> validation() {
    return records().map(RecordEvidence::validation);
  }

  public Optional<SearchEvidence> search() {
    return find(SearchEvidence.class);
  }

  public Optional<EstimatorChoice> estimation() {
    return search().map(SearchEvidence::estimation);
  }
}
