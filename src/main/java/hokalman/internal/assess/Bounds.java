package hokalman.internal.assess;

import hokalman.internal.hankel.HankelShape;
import java.util.List;

/**
 * The error bounds of Wang and Anderson, "Large-Scale System Identification Using a Randomized
 * SVD". They describe the unscaled, unrefined model, and all norms are spectral unless stated.
 *
 * <p>L is the true H⁻, of rank n. Ĥ is made of the estimate Ĝ, and L̃ = PPᵀĤ⁻ is its projection,
 * before truncation to rank n.
 *
 * @param order n
 * @param oversampling l
 * @param powerIterations q
 * @param markovError ‖G − Ĝ‖, with the parameters side by side
 */
public record Bounds(
    HankelShape shape, int order, int oversampling, int powerIterations, double markovError) {
  private static final String NONE = "none";

  /**
   * One inequality.
   *
   * @param quantity what is at most {@code value}
   * @param holds whether the condition is met; if not, the value promises nothing
   * @param failureProbability 0 for a bound that is certain, or is on the mean
   */
  public record Bound(
      String name,
      String quantity,
      double value,
      String condition,
      boolean holds,
      double failureProbability) {
    /** For a run whose order or iterations were automatic, which no bound on a sketch covers. */
    Bound afterAutomaticSteps() {
      return condition.equals(NONE)
          ? this
          : new Bound(
              name,
              quantity,
              value,
              condition + ", with a given order and count of power iterations",
              false,
              failureProbability);
    }
  }

  /**
   * Every bound, for a run with a Gaussian sketch or else an SRFT.
   *
   * @param nextValue σₙ₊₁ of Ĥ⁻
   * @param smallestValue σₙ of L, or a bound on it from below
   * @param shiftedNorm ‖H⁺‖, or a bound on it from above
   */
  public List<Bound> all(
      boolean gaussian, double nextValue, double smallestValue, double shiftedNorm) {
    boolean fits = gaussian && order + oversampling <= shape.maxOrder();
    String sizes = "a Gaussian sketch, n + l <= min(pT1, mT2) and l >= ";
    boolean two = fits && oversampling >= 2;
    boolean four = fits && oversampling >= 4;
    double l = oversampling;
    double mean = powerIterations > 0 ? Math.min(average(), power()) : average();
    boolean robust = two && mean <= smallestValue / 2;
    String robustness = "the bound on E|L - L~| is at most half of sigma_n(L)";
    return List.of(
        new Bound("hankel", "|H - H^|", hankel(), NONE, true, 0),
        new Bound("deterministic", "|L - L^|", deterministic(), NONE, true, 0),
        new Bound(
            "range", "E|H^ - L~|", range(nextValue), sizes + "2, and n >= 2", two && order >= 2, 0),
        new Bound("average", "E|L - L~|", average(), sizes + 2, two, 0),
        new Bound("power", "E|L - L~|", power(), sizes + 2, two, 0),
        new Bound("deviation", "|L - L~|", deviation(), sizes + 4, four, 3 * Math.exp(-l)),
        new Bound(
            "deviation_tail", "|L - L~|", deviationTail(), sizes + 4, four, 3 * Math.pow(l, -l)),
        new Bound(
            "srft",
            "|L - L~|",
            srft(),
            "an SRFT sketch with n + l from %d to mT2".formatted(srftWidth()),
            !gaussian
                && srftWidth() <= order + oversampling
                && order + oversampling <= shape.columns(),
            1.0 / order),
        new Bound(
            "b_and_c", "E|B - S'B~|_F and E|C - C~S|_F", factors(mean), robustness, robust, 0),
        new Bound(
            "a",
            "E|A - S'A~S|_F",
            transition(mean, smallestValue, shiftedNorm),
            robustness,
            robust,
            0));
  }

  /** On ‖H − Ĥ‖, and so on the same for H⁺ and H⁻. */
  public double hankel() {
    return Math.sqrt(Math.min(shape.blockRows(), shape.blockColumns() + 1)) * markovError;
  }

  /** On ‖L − L̂‖, where L̂ is the best rank-n approximation of Ĥ⁻. */
  public double deterministic() {
    return 2 * perturbation();
  }

  /** Halko, Martinsson and Tropp's bound on the mean of ‖Ĥ⁻ − L̃‖. */
  public double range(double nextValue) {
    return Math.pow(1 + priceOfRandomness(), 1.0 / (2 * powerIterations + 1)) * nextValue;
  }

  /** On the mean of ‖L − L̃‖. */
  public double average() {
    return 2 * (2 + priceOfRandomness()) * perturbation();
  }

  /** On the mean of ‖L − L̃‖ after power iterations. */
  public double power() {
    return 4
        * Math.pow(1 + priceOfRandomness() / 2, 1.0 / (2 * powerIterations + 1))
        * perturbation();
  }

  /** On ‖L − L̃‖, failing with a probability of at most 3e⁻ˡ. */
  public double deviation() {
    double l = oversampling;
    return 2
        * (2 + 16 * Math.sqrt(1 + order / (l - 1)) + 8 * Math.sqrt(order + l) / (l + 1) * tail())
        * perturbation();
  }

  /** On ‖L − L̃‖, failing with a probability of at most 3l⁻ˡ. */
  public double deviationTail() {
    double l = oversampling;
    return (2 + 6 * Math.sqrt((order + l) * l * Math.log(l)) + 3 * Math.sqrt(order + l) * tail())
        * perturbation();
  }

  /** On ‖L − L̃‖ with an SRFT, failing with a probability of the order of 1/n. */
  public double srft() {
    return 2 * (1 + Math.sqrt(1 + 7.0 * shape.columns() / (order + oversampling))) * perturbation();
  }

  /** The narrowest SRFT for which {@link #srft} is proved. */
  public long srftWidth() {
    double root = Math.sqrt(order) + Math.sqrt(8 * Math.log((double) order * shape.columns()));
    return (long) Math.ceil(4 * root * root * Math.log(Math.max(2, order)));
  }

  /** On the Frobenius errors of B and of C, up to an orthogonal change of basis, given ‖L − L̃‖. */
  public double factors(double projectionError) {
    return Math.sqrt(5 * order * projectionError);
  }

  /** On the Frobenius error of A in that basis. */
  public double transition(double projectionError, double smallestValue, double shiftedNorm) {
    return 14
        * Math.sqrt(order)
        / smallestValue
        * (Math.sqrt(projectionError / smallestValue) * (shiftedNorm + hankel()) + hankel());
  }

  /** On ‖H⁻ − Ĥ⁻‖. */
  public double perturbation() {
    return Math.sqrt(Math.min(shape.blockRows(), shape.blockColumns())) * markovError;
  }

  private double priceOfRandomness() {
    double l = oversampling;
    return Math.sqrt(order / (l - 1)) + Math.E * Math.sqrt(order + l) / l * tail();
  }

  private double tail() {
    return Math.sqrt(shape.maxOrder() - order);
  }
}
