package hokalman.internal.estimate;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Moments;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds what is wrong with an experiment before a model is made of it, and says it plainly. */
public final class Diagnoses {
  /** The lags over which an input must be more than a sinusoid. */
  private static final int EXCITATION_LAGS = 20;

  /** A blow is over within this many samples. */
  private static final int BLOW_SAMPLES = 16;

  /** Past outputs must explain this share of an input's innovation to count as feedback. */
  private static final double FEEDBACK_SHARE = 0.03;

  private Diagnoses() {}

  /** Refuses constant channels, and inputs that cannot be told apart. */
  public static void checkChannels(
      Records records, Moments moments, EstimateOptions options, Warnings warnings) {
    int m = records.inputs();
    boolean stepsAreInputs = options.zeroInitialState() && !options.offsets();
    for (int i = 0; i < moments.channels(); i++) {
      String name =
          i < m ? records.channels().inputs().get(i) : records.channels().outputs().get(i - m);
      if (!Double.isFinite(moments.deviation(i))) {
        throw new BadInput(
            "%s: channel '%s' is too large to square. Divide it by a power of ten.",
            records.name(), name);
      }
      if (moments.deviation(i) == 0 && !(i < m && stepsAreInputs && moments.mean(i) != 0)) {
        throw new BadInput(
            "%s: %s '%s' is constant (%s in every sample), so it shows no dynamics. Leave it out of"
                + " %s.%s",
            records.name(),
            i < m ? "input" : "output",
            name,
            moments.mean(i),
            i < m ? Setting.INPUTS : Setting.OUTPUTS,
            i < m && moments.mean(i) != 0
                ? Phrase.of(
                    " If it is a step from rest at the first sample, give %s and %s.",
                    Setting.INITIAL_STATE.to("zero"), Setting.OFFSETS.to("none"))
                : Phrase.EMPTY);
      }
    }
    checkIndependence(records, moments, options, warnings);
  }

  private static void checkIndependence(
      Records records, Moments moments, EstimateOptions options, Warnings warnings) {
    int m = records.inputs();
    Matrix products =
        Matrix.of(
            m,
            m,
            (i, j) ->
                moments.covariance(i, j)
                    + (moments.deviation(i) * moments.deviation(j) == 0
                        ? moments.mean(i) * moments.mean(j)
                        : 0));
    Decompositions.SymmetricEigen eigen =
        Decompositions.symmetricEigen(
            Matrix.of(
                m,
                m,
                (i, j) ->
                    products.get(i, j)
                        / Math.sqrt(products.get(i, i))
                        / Math.sqrt(products.get(j, j))));
    if (eigen.values()[0] > 5e-3 || moments.count() <= 2 * m) {
      return;
    }
    Matrix combination = eigen.vectors().columnRange(0, 1);
    String names =
        IntStream.range(0, m)
            .filter(i -> Math.abs(combination.get(i, 0)) > 0.2 * combination.maxAbs())
            .mapToObj(i -> "'" + records.channels().inputs().get(i) + "'")
            .collect(Collectors.joining(", "));
    if (eigen.values()[0] < 1e-9 && options.ridge() == 0) {
      throw new BadInput(
          "%s: inputs %s move together exactly, so their effects cannot be told apart. Leave one"
              + " out of %s, or drive them independently.",
          records.name(), names, Setting.INPUTS);
    }
    warnings.add(
        Concern.EXCITATION,
        "Inputs %s move together, so the model may credit one with another's effect. Drive them"
            + " independently, or leave one out.",
        names);
  }

  /**
   * Refuses inputs that excite too little.
   *
   * @param sample records on the driver, with their offsets taken out
   * @param whole whether the sample is all there is; if not, its faults are only warnings
   */
  public static void checkExcitation(
      Records sample, boolean whole, EstimateOptions options, Warnings warnings) {
    if (startsWithABlow(sample) && !options.zeroInitialState()) {
      throw new BadInput(
          "%s: the input acts only in the first samples, so its effect cannot be told from an"
              + " initial state. If the system was at rest before it, give %s.",
          sample.name(), Setting.INITIAL_STATE.to("zero"));
    }
    long longest = Arrays.stream(sample.lengths()).max().orElse(0);
    int lags = (int) Math.min(EXCITATION_LAGS, longest / 3);
    for (int input = 0; input < sample.inputs() && lags >= 4; input++) {
      double[] values = Decompositions.singularValues(laggedGram(sample, input, lags, options));
      long exact = Arrays.stream(values).filter(value -> value > 1e-10 * values[0]).count();
      long strong = Arrays.stream(values).filter(value -> value > 1e-4 * values[0]).count();
      String name = sample.channels().inputs().get(input);
      if (exact <= 2 && whole && options.ridge() == 0) {
        throw new BadInput(
            "%s: too little excitation. Input '%s' holds no more than one frequency, which shows"
                + " the system at that frequency alone. Drive it with noise, a sweep or a"
                + " pseudo-random sequence.",
            sample.name(), name);
      }
      if (strong <= 2 || (exact < lags && values[(int) exact - 1] > 1e6 * values[(int) exact])) {
        warnings.add(
            Concern.EXCITATION,
            "Too little excitation: input '%s' holds only a few frequencies, or changes far more"
                + " slowly than it is sampled. The model is a guess at other frequencies. Drive the"
                + " input with a wider band.",
            name);
      }
    }
  }

  /** Whether nearly all of the inputs' energy lies in the first samples of the rollouts. */
  public static boolean startsWithABlow(Records sample) {
    double early = 0;
    double all = 0;
    for (Segment rollout : sample.segments().collect()) {
      Matrix u = rollout.u();
      // Measured from the last sample, since a blow's own mean is not the level of rest.
      Matrix moved =
          Matrix.of(u.rows(), u.columns(), (i, t) -> u.get(i, t) - u.get(i, u.columns() - 1));
      early += Math.pow(moved.columnRange(0, Math.min(BLOW_SAMPLES, u.columns() / 8)).norm(), 2);
      all += Math.pow(moved.norm(), 2);
    }
    return early > 0.9 * all && firstSampleMoves(sample);
  }

  /** A quiet stretch before the blow shows that the system was at rest. */
  private static boolean firstSampleMoves(Records sample) {
    Matrix u = sample.segments().collect().get(0).u();
    Matrix lead = u.columnRange(0, Math.min(u.columns(), 4));
    Matrix moved =
        Matrix.of(u.rows(), lead.columns(), (i, t) -> u.get(i, t) - u.get(i, u.columns() - 1));
    boolean step =
        lead.columns() == 4
            && lead.columnRange(0, 2).minus(lead.columnRange(2, 4)).maxAbs()
                < 0.01 * moved.maxAbs();
    return !step && moved.maxAbs() > 0.02 * u.maxAbs();
  }

  /**
   * The name of an input that past outputs help to predict, beyond what past inputs do (Granger's
   * test). In open loop, they cannot.
   */
  public static Optional<String> feedback(Records sample) {
    int m = sample.inputs();
    int p = sample.outputs();
    long longest = Arrays.stream(sample.lengths()).max().orElse(0);
    int lags =
        (int)
            Math.min(
                Math.min(40, longest / 4),
                Math.min(1200 / (m + p), sample.samples() / (10L * (m + p))));
    if (lags < 2) {
      return Optional.empty();
    }
    Lagged shape = new Lagged(m, p, lags + 1, true, false);
    NormalEquations equations = new NormalEquations(sample, shape);
    Matrix gram = equations.matrix();
    int c = m + p;
    int[] inputs = IntStream.range(c, gram.rows()).filter(i -> i % c < m).toArray();
    int[] both =
        IntStream.range(c, gram.rows())
            .filter(i -> i % c < m || i / c <= Math.min(4, lags / 2))
            .toArray();
    Matrix without = unexplained(gram, inputs, m);
    Matrix with = unexplained(gram, both, m);
    double added = both.length - inputs.length;
    double chance =
        (added + 6 * Math.sqrt(2 * added) + 10) / (equations.equations() - inputs.length);
    return IntStream.range(0, m)
        // An input that its own past predicts is a program, such as a sweep; the test says nothing.
        .filter(i -> without.get(i, i) > 1e-3 * gram.get(i, i))
        .filter(i -> 1 - with.get(i, i) / without.get(i, i) > FEEDBACK_SHARE + chance)
        .mapToObj(sample.channels().inputs()::get)
        .findFirst();
  }

  /** The residual products of the first {@code targets} signals, regressed on some others. */
  private static Matrix unexplained(Matrix gram, int[] used, int targets) {
    Matrix cross = Matrix.of(used.length, targets, (i, j) -> gram.get(used[i], j));
    Matrix normal = Matrix.of(used.length, used.length, (i, j) -> gram.get(used[i], used[j]));
    return gram.block(0, 0, targets, targets)
        .minus(cross.transposeTimes(Decompositions.solveSemidefinite(normal, cross)));
  }

  private static Matrix laggedGram(Records sample, int input, int lags, EstimateOptions options) {
    Records single =
        new Records(
            sample.channels(),
            sample.rollouts(),
            sample
                .segments()
                .flatMap(
                    each ->
                        List.of(
                            new Segment(
                                each.rollout(),
                                0,
                                each.u().rowRange(input, input + 1),
                                each.y().rowRange(0, 0)))));
    NormalEquations equations =
        new NormalEquations(single, new Lagged(1, 0, lags, true, options.zeroInitialState()));
    Matrix gram = equations.matrix();
    if (options.offsets()) {
      Matrix means = equations.regressorMeans();
      Blas.gemm(-equations.equations(), means, false, means, true, 1, gram);
    }
    return gram;
  }
}
