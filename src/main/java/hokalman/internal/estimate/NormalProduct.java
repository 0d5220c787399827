package hokalman.internal.estimate;

import hokalman.internal.estimate.NormalEquations.Edge;
import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.linalg.Spectrum.Form;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Lazily;
import hokalman.internal.spark.Parts;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * The product G·N with a normal matrix that is too large to form: its Toeplitz part by FFT on the
 * driver, less the rollouts' edges by FFT where they lie.
 */
final class NormalProduct implements UnaryOperator<Matrix> {
  /** Edges that share one product at each frequency. */
  private static final int BATCH = 128;

  /** A batch's spectra are kept to about this many numbers. */
  private static final int BATCH_ENTRIES = 24 << 20;

  private final Lagged shape;
  private final Transformation transform;
  private final Fourier fourier;
  private final Spectrum toeplitz;
  private final Parts<Batch> batches;
  private int products;

  /** The driver's choice, since a spectrum may be used by another executor than made it. */
  private record Transformation(int length, boolean byProducts, Precision precision) implements Serializable {
    Fourier make() {
      return byProducts ? Fourier.byProducts(length, precision) : Fourier.atLeast(length);
    }
  }

  /** The spectra of some heads, or of some tails. */
  private record Batch(boolean heads, Spectrum inputs) implements Serializable {}

  private NormalProduct(NormalEquations equations, Transformation transform, int products, Parts<Batch> batches) {
    this.shape = equations.shape();
    this.transform = transform;
    this.products = products;
    this.batches = batches;
    this.fourier = transform.make();
    Markov positive = equations.autocorrelation();
    Markov both = Markov.zeros(2 * shape.taps() - 1, shape.inputs(), shape.inputs());
    for (int lag = 0; lag < shape.taps(); lag++) {
      positive.at(lag).transposeInto(both.at(shape.history() - lag));
      both.at(shape.history() + lag).assign(positive.at(lag));
    }
    this.toeplitz = Spectrum.ofBlocks(fourier, both.blocks(), shape.inputs());
  }

  /** Calls {@code work} with the product, and frees the cached spectra afterwards. {@code done} products came before. */
  static void with(NormalEquations equations, Precision precision, int done, Consumer<NormalProduct> work) {
    Lagged shape = equations.shape();
    int length = 2 * shape.taps() - 1;
    Transformation transform = new Transformation(length, Fourier.isMatrixProduct(length, shape.inputs() * shape.outputs()), precision);
    equations.edges()
        .<Batch>mapPartitions(edges -> batches(shape, transform, edges))
        .whileCached(cached -> work.accept(new NormalProduct(equations, transform, done, cached)));
  }

  /** About what one product costs. */
  static double operations(Lagged shape, int rollouts) {
    return 8.0 * shape.outputs() * shape.unknowns() * (shape.inputs() + (shape.fromRest() ? 2.0 : 4.0) * rollouts);
  }

  @Override
  public Matrix apply(Matrix g) {
    Lagged own = shape;
    Transformation chosen = transform;
    Matrix missing = batches.sum(
            "Least squares: iteration %d".formatted(++products),
            g,
            (long) g.rows() * g.columns(),
            (shared, each) -> missingEquations(own, chosen, shared, each));
    try (Spectrum.Loans loans = new Spectrum.Loans()) {
      Spectrum filter = loans.of(fourier, g.rows(), shape.inputs()).setBlocks(fourier, g);
      Matrix result = loans.of(fourier, g.rows(), shape.inputs()).setProduct(filter, Form.PLAIN, toeplitz, Form.PLAIN).toBlocks(fourier, shape.history(), 2 * shape.taps() - 1);
      result.accumulate(-1, missing);
      return result;
    }
  }

  private static Matrix missingEquations(Lagged shape, Transformation transform, Matrix g, Iterator<Batch> batches) {
    if (!batches.hasNext()) {
      return Matrix.zeros(g.rows(), g.columns());
    }
    Fourier fourier = transform.make();
    int history = shape.history();
    try (Spectrum.Loans loans = new Spectrum.Loans()) {
      Spectrum filter = loans.of(fourier, g.rows(), shape.inputs()).setBlocks(fourier, g);
      Spectrum sum = loans.of(fourier, g.rows(), shape.inputs());
      for (boolean more = false; batches.hasNext(); more = true) {
        Batch batch = batches.next();
        try (Spectrum.Loans own = new Spectrum.Loans()) {
          Spectrum response = own.of(fourier, g.rows(), batch.inputs.columns()).setProduct(filter, Form.PLAIN, batch.inputs, Form.PLAIN);
          // A head's own times are missing, and the times after a tail.
          response.window(fourier, batch.heads ? 0 : history, batch.heads ? history : 2 * history);
          sum.multiply(response, Form.PLAIN, batch.inputs, Form.ADJOINT, more);
        }
      }
      return sum.toBlocks(fourier, 0, shape.taps());
    }
  }

  private static Iterator<Batch> batches(Lagged shape, Transformation transform, Iterator<Edge> edges) {
    Fourier fourier = transform.make();
    int size = (int) Math.max(1, Math.min(BATCH, BATCH_ENTRIES / (2L * shape.taps() * Math.max(shape.inputs(), shape.outputs()))));
    return Lazily.flatMap(
        Lazily.batches(edges, shape.fromRest() ? size : 2 * size),
        some -> some.stream().collect(Collectors.partitioningBy(Edge::head)).values().stream()
            .filter(kind -> !kind.isEmpty()).map(kind -> batch(shape, fourier, kind)).iterator());
  }

  private static Batch batch(Lagged shape, Fourier fourier, List<Edge> edges) {
    Matrix stack = Matrix.join(edges.stream().map(edge -> edge.samples().reshape(shape.inputs() * shape.history(), 1)).toList());
    return new Batch(edges.get(0).head(), Spectrum.ofStack(fourier, stack, shape.inputs()));
  }

  



}
