package hokalman.internal.realize;

/**
 * A model order, and why.
 *
 * @param noiseFloor the largest singular value that noise alone would give, or 0 if none was seen
 * @param doubtful whether the reason should reach the user as a warning
 */
public record OrderChoice(int order, String reason, double noiseFloor, boolean doubtful) {
  public static OrderChoice given(int order) {
    return new OrderChoice(order, "given", 0, false);
  }

  OrderChoice times(double factor) {
    return new OrderChoice(order, reason, noiseFloor * factor, doubtful);
  }
}
