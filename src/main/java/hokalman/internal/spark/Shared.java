package hokalman.internal.spark;

import java.io.Serializable;

/**
 * A value that every task can read.
 *
 * @param <A> the value's type
 */
@FunctionalInterface
public interface Shared<A> extends Serializable {
  A value();
}
