package hokalman.internal.subspace;

import hokalman.internal.estimate.EstimateOptions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.model.StateSpace;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Progress;
import hokalman.internal.realize.Algorithm1;
import hokalman.internal.realize.Decomposition;
import hokalman.internal.realize.HankelSvd;
import hokalman.internal.realize.NoiseFloor;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.OrderChoice;
import hokalman.internal.realize.RealizeOptions;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import hokalman.internal.spark.Tasks;
import hokalman.internal.subspace.LaggedProducts.Layout;
import hokalman.internal.subspace.SharedModel.Realization;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Identifies a plant whose channels share their poles, in open or closed loop, by Chiuso's
 * predictor-based subspace method. A vector ARX model gives the Kalman filter's Markov parameters,
 * and Ho-Kalman realizes their weighted Hankel matrix.
 *
 * <p>{@link #correlate} and {@link #aligned} read the records, and fix the lags and the dead times.
 * {@link #realize} needs only the sums.
 */
public final class SharedPoles {
  /** The most past values in the regression. Their products take 800 MB. */
  public static final int MAX_UNKNOWNS = 10_000;

  /** Up to this many past values, a factorization takes a fraction of a second. */
  private static final int USUAL_UNKNOWNS = 2600;

  /** The first pass takes these lags if it can. */
  private static final int USUAL_LAGS = 48;

  private static final int MOST_LAGS = 384;

  /** The lags are doubled if their later half lowers the squared error by this fraction. */
  private static final double LEAST_LATE_GAIN = 0.05;

  /**
   * The least number of equations for each unknown. With fewer, the past's sample covariance is too
   * inaccurate for whitening.
   */
  private static final int EQUATIONS_EACH = 4;

  /**
   * The model has this many times the lags that Akaike's criterion chooses. That criterion balances
   * the bias of too few lags against the variance of the coefficients, but the SVD then removes
   * most of the variance and none of the bias.
   */
  private static final int LAGS_FACTOR = 3;

  /** A dead time beyond the lags is approached in up to this many more passes. */
  private static final int MOST_SHIFTS = 4;

  /**
   * A task holds the past's products, the weighted Hankel matrix, and temporary copies of about
   * that size.
   */
  private static final int MATRICES_EACH = 3;

  private static final double ANY_ANGLE = Double.POSITIVE_INFINITY;

  private final Setup setup;
  private final Layout layout;
  private final LaggedProducts products;
  private final PastRegression regression;

  /**
   * The records and the options.
   *
   * @param records in scaled channels
   * @param sample rollouts of them, or parts of rollouts, on the driver
   * @param rest the channels' values before every rollout, if each starts from rest
   * @param longestDelay in samples; 0 if no dead times are sought
   */
  public record Setup(
      Records records,
      List<Segment> sample,
      @Nullable Matrix rest,
      int longestDelay,
      EstimateOptions estimate,
      RealizeOptions realize,
      @Nullable Supplier<JavaSparkContext> spark) {}

  /** What a task of the jackknife needs. */
  private record JackknifeTask(
      LaggedProducts products,
      int inputs,
      int lags,
      List<Integer> direct,
      Matrix left,
      int order,
      int plantOrder,
      double falseFrom,
      EstimateOptions estimate,
      @Nullable Integer blockRows)
      implements Serializable {}

  private SharedPoles(Setup setup, Layout layout) {
    this.setup = setup;
    this.layout = layout;
    this.products = LaggedProducts.of(setup.records, layout);
    Progress.announce("Regressing the present on the past");
    this.regression =
        PastRegression.of(
            products, setup.records.inputs(), layout.lags(), LaggedProducts.NONE, setup.estimate);
  }

  /**
   * The first pass over the records, without dead times. Empty if the samples are too few, or the
   * channels too many, for one lag.
   */
  public static Optional<SharedPoles> correlate(Setup setup) {
    int w = setup.records.inputs() + setup.records.outputs();
    List<Integer> none = Collections.nCopies(setup.records.inputs(), 0);
    Integer given = setup.estimate.lags();
    int fewest = (setup.realize.order().count().orElse(1) - 1) / setup.records.outputs() + 1;
    int lags =
        given != null
            ? given
            : Math.max(fewest, supportedLags(setup, none, Math.max(2 * fewest, usualLags(w))));
    Layout layout = new Layout(lags, none, setup.rest);
    boolean possible =
        (long) lags * w <= mostUnknowns()
            && layout.equations(setup.records.lengths()) > (lags + 1L) * w + 1;
    return possible ? Optional.of(new SharedPoles(setup, layout)) : Optional.empty();
  }

  /**
   * The number of past values in the first pass over long records. {@code lags} is the user's
   * choice, if any.
   */
  public static int firstUnknowns(int channels, @Nullable Integer lags) {
    return (int)
        Math.min(
            MAX_UNKNOWNS, (long) channels * Objects.requireNonNullElse(lags, usualLags(channels)));
  }

  private static int usualLags(int channels) {
    return Math.min(USUAL_LAGS, Math.max(4, USUAL_UNKNOWNS / channels));
  }

  /** The bytes that the driver, and each task of the jackknife, needs for so many unknowns. */
  public static long bytes(int unknowns) {
    return (long) MATRICES_EACH * Double.BYTES * unknowns * unknowns;
  }

  /** The logarithm of the determinant of the covariance of the outputs' innovations. */
  public double misfit() {
    return VectorArx.of(regression, List.of()).noise().logDeterminant();
  }

  public GrangerTest causality() {
    return GrangerTest.of(regression);
  }

  /** The inputs whose innovations correlate with the outputs' in the same sample. */
  public List<Integer> directInputs() {
    return InputOnsets.direct(regression);
  }

  /** The share of the outputs' innovations that these inputs of the same sample explain. */
  public double directShare(List<Integer> direct) {
    Matrix with = VectorArx.of(regression, direct).covariance();
    Matrix without = VectorArx.of(regression, List.of()).covariance();
    return IntStream.range(0, with.rows())
        .mapToDouble(i -> 1 - with.get(i, i) / without.get(i, i))
        .average()
        .orElseThrow();
  }

  /**
   * Repeats the pass with the inputs delayed by their dead times, and with as many lags as the
   * outputs then need.
   */
  public SharedPoles aligned(List<Integer> direct) {
    SharedPoles current = this;
    for (int pass = 0; pass < MOST_SHIFTS && setup.longestDelay > 0; pass++) {
      List<Integer> delays = current.delays(direct, pass == 0);
      int lags =
          setup.estimate.lags() != null
              ? layout.lags()
              : supportedLags(setup, delays, layout.lags());
      Layout later = new Layout(lags, delays, setup.rest);
      if (delays.equals(current.layout.delays())
          || later.equations(setup.records.lengths())
              < layout.equations(setup.records.lengths()) / 2) {
        break;
      }
      current = new SharedPoles(setup, later);
    }
    while (current.wantedLags() > current.layout.lags()) {
      current =
          new SharedPoles(
              setup, new Layout(current.wantedLags(), current.layout.delays(), setup.rest));
    }
    return current;
  }

  /**
   * Realizes the model. With {@code repeated} it also fits the jackknife's models, and one with
   * half the lags.
   */
  public SharedModel realize(List<Integer> direct, boolean repeated) {
    int least = setup.realize.order().count().orElse(1);
    int lags = usedLags(least);
    PastRegression used = regression.truncated(lags);
    VectorArx arx = VectorArx.of(used, direct);
    WeightedHankel hankel = WeightedHankel.of(used, arx, setup.realize.blockRows());
    WeightedSvd weighted =
        WeightedSvd.of(hankel, ridgeShare(used, arx), least, setup.realize, setup.spark);
    HankelSvd svd = hankel.unweighted(weighted.svd(), arx);
    int order = Math.min(svd.values().length, Math.max(weighted.order(), least));
    DrivenModes modes = modes(svd, order, arx, products, used.count());
    // The generous plant keeps modes of two standard errors. The model keeps those above the
    // Bayesian penalty, log N.
    modes.dropBelow(4, least);
    StateSpace generous = modes.plant(ANY_ANGLE);
    modes.dropBelow(Math.log(used.count()), least);
    double found = CancellingModes.lowestAngle(modes.modes(), setup.sample, arx.covariance());
    double falseFrom = modes.plant(found).order() >= least ? found : ANY_ANGLE;
    Realization whole = new Realization(modes.plant(falseFrom), modes.predictor());

    Matrix left =
        weighted
            .svd()
            .u()
            .columnRange(0, Math.min(svd.values().length, order + setup.realize.oversampling()));
    JackknifeTask repeat =
        new JackknifeTask(
            products,
            arx.inputs(),
            lags,
            direct,
            left,
            order,
            modes.plant(ANY_ANGLE).order(),
            falseFrom,
            setup.estimate,
            setup.realize.blockRows());
    List<Realization> others =
        repeated && allowsJackknife(lags) ? repeat(repeat, weighted) : List.of();
    return new SharedModel(
        whole,
        layout.delays(),
        offsets(arx, used.count()),
        others.stream().limit(SharedModel.BLOCKS).toList(),
        others.size() > SharedModel.BLOCKS ? others.get(SharedModel.BLOCKS).plant() : whole.plant(),
        generous,
        modes.significances(),
        arx,
        new Decomposition(
            hankel.shape(),
            svd,
            new OrderChoice(
                order,
                Phrase.of("%d singular values stand above the noise", weighted.order()),
                weighted.edge(),
                weighted.order() == Order.MAX_AUTOMATIC),
            "dense",
            weighted.iterations(),
            true,
            OptionalDouble.empty(),
            Precision.DOUBLE));
  }

  private int usedLags(int order) {
    int fewest = (order - 1) / regression.outputs() + 1;
    return setup.estimate.lags() != null
        ? layout.lags()
        : Math.min(layout.lags(), Math.max(2 * fewest, LAGS_FACTOR * regression.bestLags()));
  }

  private boolean allowsJackknife(int lags) {
    return IntStream.range(0, SharedModel.BLOCKS)
        .allMatch(block -> products.count(block) > (lags + 1.0) * products.channels() + 1);
  }

  /**
   * Runs a task for each block of the jackknife. One more task keeps every block and halves the
   * lags, if those can hold the strong states: the ones that explain more than an innovation's
   * variance. On very long records, the states that only make up for the finite lags fill any room,
   * but each of them explains far less.
   */
  private List<Realization> repeat(JackknifeTask repeat, WeightedSvd weighted) {
    int strong = Math.min(repeat.order, NoiseFloor.countAbove(weighted.svd().values(), 1));
    boolean halves = repeat.lags / 2 * regression.outputs() >= Math.max(1, strong);
    return new Tasks(setup.spark, bytes((repeat.lags + 1) * products.channels()))
        .map(
            "Repeating the fit without each block, for its errors",
            repeat,
            IntStream.range(0, SharedModel.BLOCKS + (halves ? 1 : 0)).boxed().toList(),
            SharedPoles::repeated);
  }

  private static Realization repeated(JackknifeTask repeat, int block) {
    boolean halved = block == SharedModel.BLOCKS;

    PastRegression own =
        PastRegression.of(
            repeat.products,
            repeat.inputs,
            halved ? repeat.lags / 2 : repeat.lags,
            halved ? LaggedProducts.NONE : block,
            repeat.estimate);
    VectorArx arx = VectorArx.of(own, repeat.direct);
    WeightedHankel hankel = WeightedHankel.of(own, arx, repeat.blockRows);
    HankelSvd svd = hankel.unweighted(WeightedSvd.near(hankel, repeat.left), arx);
    DrivenModes modes =
        modes(svd, Math.min(repeat.order, svd.values().length), arx, repeat.products, own.count());
    modes.dropBelow(Double.POSITIVE_INFINITY, repeat.plantOrder);
    return new Realization(modes.plant(repeat.falseFrom), modes.predictor());
  }

  private static DrivenModes modes(
      HankelSvd svd, int order, VectorArx arx, LaggedProducts products, double count) {
    StateSpace filter =
        Algorithm1.model(svd, order, Matrix.zeros(arx.outputs(), products.channels()));
    return new DrivenModes(
        SharedModel.innovationForm(filter, arx), products.autocorrelations(), count);
  }

  /**
   * The fraction of the innovations' variance that is due to the ridge, for the output where it is
   * smallest. It is near 1 for noise-free records.
   */
  private static double ridgeShare(PastRegression used, VectorArx arx) {
    int w = used.channels();
    double[] ridge =
        IntStream.range(0, arx.coefficients().columns())
            .mapToDouble(k -> used.ridge()[k % w])
            .toArray();
    Matrix weighted = arx.coefficients().scaleColumns(ridge);
    return IntStream.range(0, arx.outputs())
        .mapToDouble(
            i ->
                (used.ridge()[arx.inputs() + i]
                        + weighted.rowRange(i, i + 1).dot(arx.coefficients().rowRange(i, i + 1)))
                    / (arx.covariance().get(i, i) * used.freedom()))
        .min()
        .orElseThrow();
  }

  private Matrix offsets(VectorArx arx, double count) {
    int w = products.channels();
    Matrix rest = setup.rest;
    double[][] correlations = products.autocorrelations();
    double[] deviations =
        IntStream.range(0, w)
            .mapToDouble(
                i ->
                    !setup.estimate.offsets() || (rest != null && i < arx.inputs())
                        ? 0
                        : Math.sqrt(correlations[i][0]))
            .toArray();
    return arx.equilibrium(rest != null ? rest : Matrix.zeros(w, 1), deviations, count);
  }

  /** The dead times that this regression shows. {@code scans} looks beyond its lags too. */
  private List<Integer> delays(List<Integer> direct, boolean scans) {
    VectorArx arx = VectorArx.of(regression, direct);
    int[] first = InputOnsets.firstLags(regression, arx);
    int[] silent =
        IntStream.range(0, first.length)
            .filter(j -> scans && first[j] == InputOnsets.SILENT && !direct.contains(j))
            .toArray();
    int[] far =
        silent.length == 0
            ? silent
            : InputOnsets.scan(
                Collections.max(setup.sample, Comparator.comparingInt(Segment::length)),
                arx,
                silent,
                setup.longestDelay + 1);
    for (int k = 0; k < silent.length; k++) {
      // The scan is rough, so the onset is put within the lags and found there in the next pass.
      first[silent[k]] = far[k] - layout.lags() / 4;
    }
    return IntStream.range(0, first.length)
        .mapToObj(
            j ->
                direct.contains(j)
                    ? 0
                    : Math.min(
                        setup.longestDelay, layout.delays().get(j) + Math.max(0, first[j] - 1)))
        .toList();
  }

  /**
   * Doubles the lags if their later half still lowers the error, while the regression stays cheap.
   * If it lowers the error four times as much, some states are not yet observable from the past,
   * and only memory limits the lags.
   */
  private int wantedLags() {
    int lags = layout.lags();
    double gain = regression.lateGain();
    int unknowns = gain > 4 * LEAST_LATE_GAIN ? mostUnknowns() : USUAL_UNKNOWNS;
    int wanted =
        supportedLags(
            setup,
            layout.delays(),
            Math.min(2 * lags, Math.min(MOST_LAGS, unknowns / products.channels())));
    return setup.estimate.lags() == null && gain > LEAST_LATE_GAIN && 2 * wanted >= 3 * lags
        ? wanted
        : lags;
  }

  /**
   * The most lags, up to {@code most} and at least 1, for which the records have enough equations.
   */
  private static int supportedLags(Setup setup, List<Integer> delays, int most) {
    long w = (long) setup.records.inputs() + setup.records.outputs();
    long[] lengths = setup.records.lengths();
    long longest = Arrays.stream(lengths).max().orElse(0);
    int lags = (int) Math.min(Math.min(most, longest / 3), mostUnknowns() / w);
    while (lags > 1
        && new Layout(lags, delays, setup.rest).equations(lengths) < w * lags * EQUATIONS_EACH) {
      lags--;
    }
    return Math.max(1, lags);
  }

  /** The most past values that a third of the heap can hold. */
  private static int mostUnknowns() {
    return (int)
        Math.min(MAX_UNKNOWNS, Math.sqrt(Runtime.getRuntime().maxMemory() / 3.0 / bytes(1)));
  }
}
