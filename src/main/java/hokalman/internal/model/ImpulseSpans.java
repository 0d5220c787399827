package hokalman.internal.model;

import hokalman.internal.linalg.Blas;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Transition;
import java.util.ArrayList;
import java.util.List;

/**
 * A system's Markov parameters after D, cut into spans of time. Each span is one matrix product,
 * C·Aᵗ times [B AB A²B …], so that walking them costs O(T·n·m·p) and not O(T·n²·m), and they need
 * never be in memory together.
 */
public final class ImpulseSpans {
  private final List<Span> spans = new ArrayList<>();

  /** The parameters from {@code from} up to but excluding {@code to} are left·right. */
  public record Span(int from, int to, Matrix left, Matrix right) {
    /** The given parameters less the system's, over this span. */
    public Matrix residual(Markov g) {
      Matrix residual = g.range(from, to).copy();
      Blas.gemm(-1, left, false, right, false, 1, residual);
      return residual;
    }
  }

  public ImpulseSpans(StateSpace system, int horizon) {
    // This length makes the factors on both sides equally cheap, and its power takes only squares.
    double even = Math.sqrt((double) horizon * system.outputs() / system.inputs());
    int length = Integer.highestOneBit((int) Math.max(1, Math.min(horizon, 1.4 * even)));
    Matrix right = system.controllability(Math.min(length, horizon));
    Transition advance = new Transition(system.a().power(length).transpose());
    Matrix left = system.c();
    for (int from = 1; from < horizon; from += length) {
      int steps = Math.min(length, horizon - from);
      spans.add(new Span(from, from + steps, left, right.columnRange(0, steps * system.inputs())));
      left = advance.times(left.transpose()).transpose();
    }
  }

  /** The spans in order of time. All but the last are equally long. */
  public List<Span> list() {
    return List.copyOf(spans);
  }
}
