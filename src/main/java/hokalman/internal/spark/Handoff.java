package hokalman.internal.spark;

import java.io.Serial;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Passes values between the tasks of an embedded Spark by reference. They share one heap, yet Spark
 * would serialize every shuffle and broadcast, at a cost above that of the products themselves.
 *
 * @param <A> the values, which must not change once they are put
 */
final class Handoff<A> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final AtomicLong NEXT = new AtomicLong();
  private static final Map<Long, Map<Integer, Object>> OPEN = new ConcurrentHashMap<>();

  private final long id = NEXT.incrementAndGet();

  Handoff() {
    OPEN.put(id, new ConcurrentHashMap<>());
  }

  void put(int slot, A value) {
    slots().put(slot, value);
  }

  @SuppressWarnings("unchecked")
  A get(int slot) {
    return (A) Objects.requireNonNull(slots().get(slot));
  }

  void close() {
    OPEN.remove(id);
  }

  private Map<Integer, Object> slots() {
    return Objects.requireNonNull(OPEN.get(id), "the scope is closed");
  }
}
