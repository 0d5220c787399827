package hokalman.internal.linalg;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;

/**
 * A work array on loan, whose entries may be anything. Touching fresh memory costs more than a
 * transform does, so the JVM's tasks share these until the collector needs their room.
 */
final class WorkArray implements AutoCloseable {
  private static final List<SoftReference<Packed>> IDLE = new ArrayList<>();

  private final Packed storage;
  private final Packed matrix;

  WorkArray(Precision precision, int rows, int columns) {
    storage = take(precision, Matrix.capacity(rows, columns) + (columns > 1 ? 0 : rows));
    matrix = storage.rowRange(0, rows * columns).reshape(rows, columns);
  }

  Packed matrix() {
    return matrix;
  }

  @Override
  public void close() {
    synchronized (IDLE) {
      IDLE.add(new SoftReference<>(storage));
    }
  }

  /** The shortest idle array that will do. A new one replaces the longest, so that few are held. */
  private static Packed take(Precision precision, int length) {
    synchronized (IDLE) {
      IDLE.removeIf(each -> each.get() == null);
      int best = -1;
      long lowest = Long.MAX_VALUE;
      for (int i = 0; i < IDLE.size(); i++) {
        Packed idle = IDLE.get(i).get();
        if (idle != null) {
          boolean fits = idle.precision() == precision && idle.rows() >= length;
          long waste = fits ? idle.rows() : Long.MAX_VALUE - 1 - idle.rows();
          best = waste < lowest ? i : best;
          lowest = Math.min(lowest, waste);
        }
      }
      Packed found = best < 0 ? null : IDLE.remove(best).get();
      if (found != null && found.precision() == precision && found.rows() >= length) {
        return found;
      }
    }
    return Packed.zeros(precision, length, 1);
  }
}
