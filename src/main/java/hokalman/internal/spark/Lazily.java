package hokalman.internal.spark;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/** Goes through a partition's elements with few of them in memory. */
public final class Lazily {
  private Lazily() {}

  /** The elements in lists of up to {@code most}. */
  public static <T> Iterator<List<T>> batches(Iterator<T> values, int most) {
    return map(
        values,
        first -> {
          List<T> batch = new ArrayList<>(List.of(first));
          while (batch.size() < most && values.hasNext()) {
            batch.add(values.next());
          }
          return batch;
        });
  }

  /** Maps elements as they are asked for, so that one at a time is in memory. */
  public static <A, B> Iterator<B> map(Iterator<A> values, Function<A, B> function) {
    return flatMap(values, value -> one(function.apply(value)));
  }

  /** Likewise. A stream's flatMap would make all that one element gives before it hands any on. */
  public static <A, B> Iterator<B> flatMap(Iterator<A> values, Function<A, Iterator<B>> function) {
    return new Iterator<>() {
      private Iterator<B> current = Collections.emptyIterator();

      @Override
      public boolean hasNext() {
        while (!current.hasNext()) {
          current = Collections.emptyIterator();
          if (!values.hasNext()) {
            return false;
          }
          current = function.apply(values.next());
        }
        return true;
      }

      @Override
      public B next() {
        return hasNext() ? current.next() : Collections.<B>emptyIterator().next();
      }
    };
  }

  public static <A> Iterator<A> one(A value) {
    return Collections.singletonList(value).iterator();
  }

  /** Reads a partition to its end, which is when Spark unlocks a cached block. */
  public static <A> List<A> all(Iterator<A> values) {
    List<A> result = new ArrayList<>();
    values.forEachRemaining(result::add);
    return result;
  }

  public static <A> A only(Iterator<A> values) {
    return all(values).get(0);
  }
}
