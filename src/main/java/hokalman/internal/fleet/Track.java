package hokalman.internal.fleet;

import hokalman.internal.assess.ModeClassifier;
import hokalman.internal.linalg.Decompositions;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/** One mode, followed from member to member. */
public final class Track {
  /**
   * The weight of the latest member in the exponential mean of the frequency, which the next member
   * is compared with.
   */
  private static final double AGILITY = 0.3;

  /** The shape and the damping are means over about so many of the latest members. */
  private static final int MEMORY = 30;

  /** A mode of the same shape joins a track within this distance in log frequency. */
  static final double FAR = 0.15;

  /** Within this distance in log frequency, plus the peak's width, a MAC of 0.5 is enough. */
  private static final double NEAR = 0.02;

  /** In the cost of a match, the distance in log frequency that a MAC of 0 is worth. */
  private static final double SHAPE_WEIGHT = 0.25;

  /**
   * The most tracks of an asset. Members that are all different systems would each start their own.
   */
  static final int MOST = 1000;

  private final List<Observation> points = new ArrayList<>();
  private final String asset;
  private final boolean ofBaseline;
  private @Nullable BaselineTrack usual;
  private Pole pole;
  private int number;

  /** The mode in one member. */
  public record Observation(Conditions when, ModeRow row) {
    public int member() {
      return when.member();
    }

    Regression.Sample frequency() {
      double error = row.frequencyError() / row.mode().frequency();
      return new Regression.Sample(
          Math.log(row.mode().frequency()),
          Double.isFinite(error) ? error * error : 0,
          when.covariates());
    }

    /**
     * A damping below half its error is not known to be so low. The errors give no weights, since
     * they rise and fall with the estimates.
     */
    Regression.Sample damping() {
      double least = row.dampingError() > 0 ? row.dampingError() / 2 : Decompositions.EPSILON;
      return new Regression.Sample(
          Math.log(Math.max(least, row.mode().damping())), 0, when.covariates());
    }
  }

  Track(String asset, Pole first) {
    this.asset = asset;
    ofBaseline = false;
    pole = first;
  }

  /** A baseline's track, which no member has shown yet. */
  Track(String asset, BaselineTrack usual) {
    this.asset = asset;
    ofBaseline = true;
    this.usual = usual;
    number = usual.track();
    pole = usual.pole();
  }

  /** Its asset; empty if the fleet has only one, or if the track runs through several. */
  public String asset() {
    return asset;
  }

  /** Its number, after its asset if it has one. */
  public String name() {
    return (asset.isEmpty() ? "" : asset + " ") + number;
  }

  /** Such as "mode at 1.7 Hz (track 2)". */
  String describe(String unit) {
    return "mode at %s %s (track %s)"
        .formatted(
            new BigDecimal(frequency(), new MathContext(3)).stripTrailingZeros().toPlainString(),
            unit,
            name());
  }

  /** From 1 for each asset. A baseline's tracks keep theirs. */
  public int number() {
    return number;
  }

  void renumber(int next) {
    number = next;
  }

  public List<Observation> points() {
    return points;
  }

  boolean isOfBaseline() {
    return ofBaseline;
  }

  /** Sets what its own points show as what is expected, unless the track is a baseline's. */
  void expect(BaselineTrack own) {
    usual = ofBaseline ? usual : own;
  }

  /** What is expected of it, if it was seen often enough. */
  Optional<BaselineTrack> usual() {
    return Optional.ofNullable(usual);
  }

  /** The frequency that is expected in some conditions; NaN if it was seen too seldom. */
  double expected(Conditions when) {
    return usual == null ? Double.NaN : usual.frequencies().expected(when.covariates());
  }

  History history(@Nullable Regression frequencies) {
    return History.of(
        points,
        Observation::when,
        List.of(
            point -> point.row.mode().frequency(),
            point -> point.row.frequencyError(),
            point ->
                frequencies == null ? Double.NaN : frequencies.expected(point.when.covariates()),
            point -> point.row.mode().damping()));
  }

  /**
   * The runs of consecutive members that lack a point. Both are in order. The last run may be
   * empty.
   */
  static List<List<Integer>> gaps(List<Conditions> members, List<Observation> points) {
    BitSet present = new BitSet();
    points.forEach(point -> present.set(point.member()));
    List<List<Integer>> gaps = new ArrayList<>(List.of(new ArrayList<>()));
    for (Conditions each : members) {
      List<Integer> last = gaps.get(gaps.size() - 1);
      if (!present.get(each.member())) {
        last.add(each.member());
      } else if (!last.isEmpty()) {
        gaps.add(new ArrayList<>());
      }
    }
    return gaps;
  }

  /** Whether a distance in log frequency is within the width of its peak, or nearly so. */
  boolean isNear(double apart) {
    return apart < NEAR + 2 * pole.damping();
  }

  /**
   * The cost of taking a mode that lies so far from it in log frequency, and has this MAC with it;
   * infinite if that is another mode. Of two tracks that fit alike, the one seen more often wins.
   *
   * @param most the members that have shown the most established track
   */
  double cost(double apart, double mac, int most) {
    boolean near = mac >= 0.5 && isNear(apart);
    double cost = apart + SHAPE_WEIGHT * (1 - mac) + NEAR * (1 - (double) seen() / most);
    // Estimates of close modes mix their shapes, which must not split a usual track in two.
    return near && 2 * seen() > most
        ? cost - 1
        : near || mac >= ModeClassifier.SAME_SHAPE ? cost : Double.POSITIVE_INFINITY;
  }

  /** Its latest frequency, its damping and its mean shape. */
  Pole pole() {
    return pole;
  }

  /** The baseline's frequency, or else the median of its points. */
  public double frequency() {
    return ofBaseline && usual != null
        ? usual.frequency()
        : StatUtils.percentile(
            points.stream().mapToDouble(each -> each.row.mode().frequency()).toArray(), 50);
  }

  /** How many members have shown it, with the baseline's. */
  int seen() {
    return points.size() + (ofBaseline && usual != null ? usual.members() : 0);
  }

  /**
   * Adds the points of a member, or of a night, in which it was this mode. If a sensor was dead,
   * {@code whole} is false and the shape stays as it is.
   */
  void add(List<Observation> more, Pole mode, boolean whole) {
    points.addAll(more);
    if (seen() == more.size()) {
      return;
    }
    double weight = whole ? Math.max(1.0 / MEMORY, (double) more.size() / seen()) : 0;
    Matrix shape = pole.shape().times(1 - weight);
    shape.accumulate(weight, aligned(mode.shape(), pole.shape()));
    pole =
        new Pole(
            pole.frequency() + AGILITY * (mode.frequency() - pole.frequency()),
            pole.damping() + weight * (mode.damping() - pole.damping()),
            0,
            0,
            pole.strength() + weight * (mode.strength() - pole.strength()),
            Pole.normalized(shape));
  }

  /** A shape is free up to a complex factor. This gives it the size and the phase of another. */
  static Matrix aligned(Matrix shape, Matrix other) {
    Matrix products = shape.transposeTimes(other);
    double cos = products.get(0, 0) + products.get(1, 1);
    double sin = products.get(0, 1) - products.get(1, 0);
    Matrix turned = shape.times(Matrix.ofRows(new double[] {cos, sin}, new double[] {-sin, cos}));
    return turned.times(turned.norm() > 0 ? other.norm() / turned.norm() : 0);
  }
}
