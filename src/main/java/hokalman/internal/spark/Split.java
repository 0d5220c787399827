package hokalman.internal.spark;

import java.io.Serializable;

/**
 * The indices from 0 to {@code size}, cut into consecutive parts. Parts may be empty.
 *
 * @param span the size that was cut evenly; beyond {@code size}, the parts are clipped
 */
public record Split(int span, int parts, int size) implements Serializable {
  public static Split even(int size, int parts) {
    return new Split(size, parts, size);
  }

  /** The same cuts, ending earlier. */
  public Split clip(int shorter) {
    return new Split(span, parts, shorter);
  }

  public int from(int part) {
    return (int) Math.min(size, (long) span * part / parts);
  }

  public int to(int part) {
    return from(part + 1);
  }

  public int length(int part) {
    return to(part) - from(part);
  }
}
