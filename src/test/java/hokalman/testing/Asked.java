package hokalman.testing;

import hokalman.internal.hankel.Kernel;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.model.Delays;
import hokalman.internal.realize.Order;
import hokalman.internal.realize.RealizeOptions;
import java.util.function.Consumer;

/** Options for a test, built up by calls. */
public final class Asked {
  private RealizeOptions options = RealizeOptions.DEFAULTS;

  public static Asked builder() {
    return new Asked();
  }

  public RealizeOptions build() {
    return options;
  }

  public Asked order(int value) {
    return with(next -> next.order = Order.of(value));
  }

  public Asked tolerance(double value) {
    return with(next -> next.order = new Order.Tolerance(value));
  }

  public Asked svd(RealizeOptions.Method value) {
    return with(next -> next.svd = value);
  }

  public Asked oversampling(int value) {
    return with(next -> next.oversampling = value);
  }

  public Asked powerIterations(int value) {
    return with(next -> next.powerIterations = value);
  }

  public Asked sketch(Sketch.Distribution value) {
    return with(next -> next.sketch = value);
  }

  public Asked kernel(Kernel value) {
    return with(next -> next.kernel = value);
  }

  public Asked blockRows(int value) {
    return with(next -> next.blockRows = value);
  }

  public Asked seed(long value) {
    return with(next -> next.seed = value);
  }

  public Asked partitions(int value) {
    return with(next -> next.partitions = value);
  }

  public Asked precision(Precision value) {
    return with(next -> next.precision = value);
  }

  public Asked delays(Delays.Treatment value) {
    return with(next -> next.delays = value);
  }

  public Asked refine(boolean value) {
    return with(next -> next.refine = value);
  }

  public Asked stabilize(boolean value) {
    return with(next -> next.stabilize = value);
  }

  public Asked measureResidual(boolean value) {
    return with(next -> next.measureResidual = value);
  }

  private Asked with(Consumer<RealizeOptions.Changes> change) {
    options = options.with(change);
    return this;
  }
}
