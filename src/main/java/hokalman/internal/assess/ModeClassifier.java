package hokalman.internal.assess;

import hokalman.internal.assess.ModeEvidence.Finding;
import hokalman.internal.model.FrequencyBand;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.complex.Complex;

/**
 * Decides what each pole of a model is, for every method, and so for the tables, the report and the
 * gates.
 */
public final class ModeClassifier {
  /**
   * The standard errors by which a residue must differ from zero. Among the many poles that a
   * search tries, chance alone reaches three.
   */
  public static final double SIGNIFICANT = 4;

  /** From this MAC on, a pole that has moved or split is taken to have the same shape. */
  public static final double SAME_SHAPE = 0.8;

  /** A pole inside this radius decays within a sample, and so only delays. */
  private static final double INSTANT = 0.05;

  /** Two lags are a close pair if their rates differ by less than this share of the larger. */
  private static final double CLOSE_LAGS = 0.8;

  /** The most by which a satellite's frequency differs from its peak's, as a share of it. */
  private static final double SATELLITE_REACH = 0.04;

  /** The spectrum of so many cycles has a line for each 5% of their frequency. */
  private static final int FEW_CYCLES = 20;

  /** A converter's anti-aliasing filter is clean up to this share of the sample rate. */
  private static final double ALIAS_FREE = 0.45;

  private ModeClassifier() {}

  /**
   * A row for each pole and for each state of a dead time: by kind, and then by rising frequency.
   */
  public static List<ModeRow> rows(List<ModeEvidence> poles, int delayStates, double dt) {
    List<ModeRow> alone = poles.stream().map(each -> row(each, poles, dt)).toList();
    List<Pole> resonances = resonances(alone);
    ModeRow delay =
        new ModeRow(
            Pole.delay(poles.isEmpty() ? 0 : poles.get(0).pole().shape().rows()),
            ModeKind.DELAY,
            false,
            Double.NaN,
            Double.NaN);
    return Stream.concat(
            IntStream.range(0, poles.size())
                .mapToObj(k -> alone.get(k).as(finalKind(alone.get(k), poles.get(k), resonances))),
            Collections.nCopies(delayStates, delay).stream())
        .sorted(
            Comparator.comparing(ModeRow::kind).thenComparingDouble(row -> row.mode().frequency()))
        .toList();
  }

  /**
   * The rows of a model of run format 1, which stored no kinds and no standard errors. Only its
   * sharp, strong and consistent resonances count, since the others' frequencies are too uncertain.
   */
  public static List<ModeRow> ofUnjudged(List<ModeRow> stored) {
    Predicate<Pole> vague =
        pole -> pole.resonates() && (!pole.isSharp() || pole.strength() < Pole.WEAK);
    List<ModeRow> rows =
        stored.stream()
            .map(
                row ->
                    row.consistent() && !vague.test(row.mode()) ? row : row.as(ModeKind.SPURIOUS))
            .toList();
    List<Pole> resonances = resonances(rows);
    return rows.stream()
        .map(
            row ->
                row.isResonance() && isSatellite(row.mode(), resonances)
                    ? row.as(ModeKind.SPURIOUS)
                    : row)
        .toList();
  }

  /**
   * The rows with their strengths relative to the strongest pole in a band. A pole beyond the band
   * only stands in for what lies there and may be of any size, so its strength is capped at 1.
   */
  public static List<ModeRow> relativeTo(FrequencyBand band, List<ModeRow> rows) {
    double strongest =
        rows.stream()
            .filter(
                row -> row.kind() != ModeKind.UNEXCITED && band.contains(row.mode().frequency()))
            .mapToDouble(row -> row.mode().strength())
            .max()
            .orElse(0);
    return band.equals(FrequencyBand.ALL) || strongest == 0
        ? rows
        : rows.stream()
            .map(
                row ->
                    row.with(
                        row.mode().withStrength(Math.min(1, row.mode().strength() / strongest))))
            .toList();
  }

  /**
   * Whether a resonance is strong enough, or is seen for enough cycles, to be the plant's own. No
   * plant is quite linear, and over a few cycles a weak resonance can follow any smooth misfit.
   */
  public static boolean outlastsMisfit(Pole pole, double duration) {
    return !pole.resonates()
        || pole.strength() >= Pole.STRONG
        || pole.frequency() * duration >= FEW_CYCLES;
  }

  /** Whether a resonance of sampled records may be the image of one above half the sample rate. */
  public static boolean mayBeAlias(Pole pole, double dt) {
    return pole.resonates() && pole.frequency() * dt > ALIAS_FREE;
  }

  /**
   * A slightly nonlinear peak is fitted with a second, weaker pole of the same shape within its
   * width.
   */
  public static boolean isSatellite(Pole mode, List<Pole> resonances) {
    return resonances.stream()
        .anyMatch(
            other ->
                other.strength() > mode.strength()
                    && Math.abs(Math.log(mode.frequency() / other.frequency()))
                        < Math.min(
                            SATELLITE_REACH,
                            2 * (Math.abs(mode.damping()) + Math.abs(other.damping())))
                    && mode.mac(other) >= SAME_SHAPE);
  }

  private static List<Pole> resonances(List<ModeRow> rows) {
    return rows.stream().filter(ModeRow::isResonance).map(ModeRow::mode).toList();
  }

  private static ModeKind finalKind(ModeRow row, ModeEvidence evidence, List<Pole> resonances) {
    if (row.kind() == ModeKind.DELAY) {
      return ModeKind.DELAY;
    }
    if (evidence.has(Finding.OUT_OF_BAND)) {
      return ModeKind.UNEXCITED;
    }
    boolean satellite =
        row.isResonance() && !evidence.has(Finding.RESOLVED) && isSatellite(row.mode(), resonances);
    return satellite || evidence.has(Finding.REJECTED) ? ModeKind.SPURIOUS : row.kind();
  }

  private static ModeRow row(ModeEvidence evidence, List<ModeEvidence> all, double dt) {
    Pole pole = evidence.pole();
    boolean persists = pole.strength() > 0 && evidence.has(Finding.PERSISTS);
    ModeKind kind;
    if (pole.value().abs() < INSTANT) {
      kind = pole.strength() > 0 ? ModeKind.DELAY : ModeKind.SPURIOUS;
    } else {
      kind = pole.resonates() ? resonanceKind(evidence, persists) : lagKind(evidence, all);
    }
    return new ModeRow(
        pole,
        kind,
        persists && pole.damping() > 0,
        evidence.error().rate() / (2 * Math.PI * dt),
        evidence.error().damping());
  }

  /**
   * A lag is physical if its residue is significant. Two lags that nearly meet have residues that
   * nearly cancel, so neither is significant alone, and both count. A real pole on the negative
   * axis has no counterpart in continuous time.
   */
  private static ModeKind lagKind(ModeEvidence evidence, List<ModeEvidence> all) {
    Pole pole = evidence.pole();
    Complex rate = pole.value().log();
    boolean paired =
        all.stream()
            .filter(other -> !other.pole().equals(pole))
            .map(other -> other.pole().value().log())
            .anyMatch(
                other ->
                    other.subtract(rate).abs() < CLOSE_LAGS * Math.max(rate.abs(), other.abs()));
    return Math.abs(rate.getImaginary()) < Math.PI / 2
            && pole.strength() > 0
            && (evidence.error().significance() >= SIGNIFICANT || paired)
        ? ModeKind.PHYSICAL
        : ModeKind.SPURIOUS;
  }

  /**
   * A resonance is physical if it persists, its residue is significant, and its frequency is known
   * to well within half.
   */
  private static ModeKind resonanceKind(ModeEvidence evidence, boolean persists) {
    if (evidence.has(Finding.STEADY)) {
      return ModeKind.TONE;
    }
    if (evidence.has(Finding.NO_INPUT_POWER)) {
      return ModeKind.UNEXCITED;
    }
    PoleError error = evidence.error();
    boolean vague = SIGNIFICANT * error.rate() >= evidence.pole().value().log().abs() / 2;
    return persists && error.significance() >= SIGNIFICANT && !vague
        ? ModeKind.PHYSICAL
        : ModeKind.SPURIOUS;
  }
}
