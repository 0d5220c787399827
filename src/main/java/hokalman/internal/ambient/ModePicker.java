package hokalman.internal.ambient;

import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.assess.ModeEvidence;
import hokalman.internal.assess.ModeEvidence.Finding;
import hokalman.internal.assess.PoleError;
import hokalman.internal.assess.StabilizationDiagram;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.Markov;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * Picks the modes from a stabilization diagram: the resonances that the orders of one SVD agree on,
 * and that {@link ModeClassifier} accepts.
 */
final class ModePicker {
  /** About how many orders are compared, from a quarter of the highest on. */
  private static final int ORDERS = 12;

  /** From this squared cosine on, two vectors have more in common than not. */
  private static final double ALIKE = 0.5;

  /**
   * The least decay that a reported pole has over the whole length of the records. They cannot tell
   * this from none.
   */
  private static final double BARELY = 0.01;

  private final SpectralSurvey survey;
  private final Correlogram correlations;
  private final Rotor rotor;
  private final Matrix toReferences;
  private final NavigableMap<Integer, List<ModalTerm>> byOrder = new TreeMap<>();
  private final List<ModalTerm> highest = new ArrayList<>();

  /** The terms that were added for a prominent spectral peak. */
  private final List<ModalTerm> evident = new ArrayList<>();

  /**
   * A mode as it is reported.
   *
   * @param row in the data's own units and sample time
   * @param slowPole its pole at the rate of the correlations
   * @param motion outputs × 2: the outputs are motion·x, for two states x of unit variance
   */
  record Found(ModeRow row, Complex slowPole, Matrix motion) {}

  private record Judged(ModalTerm term, ModeRow row) {}

  ModePicker(
      SpectralSurvey survey,
      Correlogram correlations,
      Matrix references,
      Decomposition decomposition,
      Rotor rotor) {
    this.rotor = rotor;
    this.survey = survey;
    this.correlations = correlations;
    PrincipalComponents components = survey.components();
    toReferences = references.scaleColumns(components.deviations()).times(components.colour());
    int top = Math.min(decomposition.choice().order(), decomposition.svd().rank());
    int step = 2 * Math.max(1, Math.round(3f * top / 8 / ORDERS));
    Matrix d = correlations.whole().at(0);
    for (int order = top; order >= Math.max(1, top / 4); order -= step) {
      List<ModalTerm> terms =
          ModalTerm.of(
              Algorithm1.model(decomposition.svd(), order, d),
              survey,
              correlations.whole().horizon());
      highest.addAll(order == top ? terms : List.of());
      byOrder.put(order, terms.stream().filter(term -> isSought(term.pole())).toList());
    }
  }

  /** The stabilization diagram of the resonances in the band. */
  List<StabilizationDiagram.Line> diagram() {
    NavigableMap<Integer, List<Pole>> poles = new TreeMap<>();
    byOrder.forEach(
        (order, terms) -> poles.put(order, terms.stream().map(ModalTerm::pole).toList()));
    return StabilizationDiagram.lines(poles);
  }

  /**
   * The physical modes by rising frequency, and then the tones. The records were decimated by
   * {@code factor}, and these {@code tones} were taken out of them.
   */
  List<Found> found(int factor, List<ModeRow> tones) {
    List<ModalTerm> centres = ModeCluster.of(byOrder).stream().map(ModeCluster::centre).toList();
    List<Pole> poles = centres.stream().map(ModalTerm::pole).toList();
    List<Judged> agreed =
        sift(
            centres.stream()
                .filter(term -> !ModeClassifier.isSatellite(term.pole(), poles))
                .toList());
    List<ModalTerm> terms = new ArrayList<>(agreed.stream().map(Judged::term).toList());
    for (SpectralPeak peak : survey.peaks()) {
      if (terms.stream().noneMatch(term -> peak.isExplainedBy(term.pole(), survey.dt()))) {
        Optional<ModalTerm> term = standIn(peak);
        term.ifPresent(terms::add);
        term.filter(unused -> peak.isProminent()).ifPresent(evident::add);
      }
    }
    List<Judged> judged = terms.size() > agreed.size() ? sift(terms) : agreed;
    List<ModeRow> rows =
        Stream.concat(judged.stream().map(Judged::row), tones.stream())
            .sorted(
                Comparator.comparing(ModeRow::kind)
                    .thenComparingDouble(row -> row.mode().frequency()))
            .toList();
    double strongest = rows.stream().mapToDouble(row -> row.mode().strength()).max().orElse(1);
    return rows.stream().map(row -> reported(row, strongest, factor)).toList();
  }

  /**
   * The term for a spectral peak that no cluster explains, if half of the orders have one. With few
   * sensors, each order splits a wide peak in its own way, so they disagree on the damping. The
   * lowest order that has the peak splits it least.
   */
  private Optional<ModalTerm> standIn(SpectralPeak peak) {
    List<ModalTerm> strongest =
        byOrder.values().stream()
            .flatMap(
                terms ->
                    terms.stream()
                        .filter(term -> peak.isExplainedBy(term.pole(), survey.dt()))
                        .max(Comparator.comparingDouble(term -> term.pole().strength()))
                        .stream())
            .toList();
    return 2 * strongest.size() >= byOrder.size()
        ? strongest.stream().findFirst()
        : Optional.empty();
  }

  /**
   * Drops spurious modes until none is left. A spurious neighbour widens a true mode's standard
   * error, so only the weaker half of them is dropped before the others are judged again.
   */
  private List<Judged> sift(List<ModalTerm> modes) {
    List<Judged> judged = judge(modes);
    List<Judged> spurious =
        judged.stream()
            .filter(each -> each.row.kind() == ModeKind.SPURIOUS)
            .sorted(Comparator.comparingDouble(each -> each.term.pole().strength()))
            .toList();
    List<Judged> dropped = spurious.subList(0, (spurious.size() + 1) / 2);
    return dropped.isEmpty()
        ? judged
        : sift(judged.stream().filter(each -> !dropped.contains(each)).map(Judged::term).toList());
  }

  private boolean isSought(Pole pole) {
    return pole.resonates() && survey.band().contains(pole.frequency());
  }

  private List<Judged> judge(List<ModalTerm> modes) {
    if (modes.isEmpty()) {
      return List.of();
    }
    int rows = correlations.shape().blockRows();
    List<ModalTerm> background =
        highest.stream()
            .filter(term -> modes.stream().allMatch(mode -> mode.overlap(term, rows) < ALIKE))
            .toList();
    List<PoleJackknife> estimates = PoleJackknife.of(modes, background, correlations, toReferences);
    List<ModeEvidence> evidence =
        IntStream.range(0, modes.size())
            .mapToObj(j -> evidence(modes.get(j), estimates.get(j)))
            .toList();
    List<Pole> poles = evidence.stream().map(ModeEvidence::pole).toList();
    // Without inputs there are no dead times, so a pole near 0 is noise.
    return ModeClassifier.rows(evidence, 0, survey.dt()).stream()
        .map(row -> row.kind() == ModeKind.DELAY ? row.as(ModeKind.SPURIOUS) : row)
        .map(row -> new Judged(modes.get(poles.indexOf(row.mode())), row))
        .toList();
  }

  /**
   * A mode has the same shape over the past as over the future, while a fit to the noise between
   * two modes has two shapes. A prominent spectral peak is independent evidence, and halves the
   * significance that the correlations must show.
   */
  private ModeEvidence evidence(ModalTerm term, PoleJackknife estimate) {
    Pole pole = pole(estimate);
    boolean sound = isSought(pole) && estimate.likeness() >= ALIKE;
    double significance = (evident.contains(term) ? 2 : 1) * significance(estimate);
    return new ModeEvidence(
            pole, new PoleError(estimate.pole(), estimate.error(), estimate.error(), significance))
        .with(Finding.PERSISTS, sound)
        .with(Finding.REJECTED, !sound)
        .with(
            Finding.STEADY,
            sound
                && significance >= ModeClassifier.SIGNIFICANT
                && (rotor.explains(pole) || ToneTest.isTone(estimate, survey, correlations)));
  }

  /** The pole, with its shape and strength in channels of unit variance. */
  private Pole pole(PoleJackknife mode) {
    Matrix motion = survey.components().colour().times(mode.motion());
    return Pole.at(
        mode.pole().getReal(), mode.pole().getImaginary(), survey.dt(), motion.norm(), motion);
  }

  /**
   * The mode's signal-to-noise ratio, less what the best fit to pure noise reaches. That ratio is 1
   * / (the pole's standard error × the lags that it lasts for). The largest singular value of p × r
   * noise is about √p + √r.
   */
  private double significance(PoleJackknife mode) {
    Markov whole = correlations.whole();
    double lasts =
        Math.min(whole.horizon() / Math.sqrt(12), 0.5 / Math.abs(mode.pole().log().getReal()));
    return 1 / (mode.error() * lasts) - Math.sqrt(whole.outputs()) - Math.sqrt(whole.inputs());
  }

  /**
   * The mode at the records' own rate and in their units. A stationary response cannot grow, so a
   * pole on or outside the unit circle is put just inside.
   */
  private Found reported(ModeRow row, double strongest, int factor) {
    Complex estimate = row.mode().value().log();
    Complex rate =
        new Complex(
            Math.min(estimate.getReal(), -BARELY / (double) correlations.samples()),
            estimate.getImaginary());
    Complex fast = rate.divide(factor).exp();
    Matrix motion = row.mode().shape().scaleRows(survey.components().deviations());
    Pole pole =
        Pole.at(
            fast.getReal(),
            fast.getImaginary(),
            survey.dt() / factor,
            row.mode().strength() / strongest,
            Pole.normalized(motion));
    return new Found(
        new ModeRow(pole, row.kind(), true, row.frequencyError(), row.dampingError()),
        rate.exp(),
        motion);
  }
}
