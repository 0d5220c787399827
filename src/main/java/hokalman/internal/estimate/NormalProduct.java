package hokalman.internal.estimate;

import hokalman.internal.estimate.NormalEquations.Edge;
import hokalman.internal.linalg.Fourier;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Spectrum;
import hokalman.internal.linalg.Spectrum.Operand;
import hokalman.internal.model.Markov;
import hokalman.internal.spark.Parts;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * The product G·N with a normal matrix that is too large to form: its Toeplitz part by FFT on the
 * driver, less the rollouts' edges by FFT where they lie.
 */
final class NormalProduct implements UnaryOperator<Matrix> {
  /** Edges that share one product at each frequency. */
  private static final int BATCH = 96;

  private final Lagged shape;
  private final Fourier fourier;
  private final Spectrum toeplitz;
  private final Parts<Batch> batches;
  private int products;

  /** The spectra of some edges. */
  private record Batch(List<Boolean> heads, Spectrum inputs) implements Serializable {}

  private NormalProduct(NormalEquations equations, Parts<Batch> batches) {
    this.shape = equations.shape();
    this.batches = batches;
    this.fourier = fourier(shape);
    Markov positive = equations.autocorrelation();
    Markov both = Markov.zeros(2 * shape.taps() - 1, shape.inputs(), shape.inputs());
    for (int lag = 0; lag < shape.taps(); lag++) {
      positive.at(lag).transposeInto(both.at(shape.history() - lag));
      both.at(shape.history() + lag).assign(positive.at(lag));
    }
    this.toeplitz = Spectrum.ofBlocks(fourier, both.blocks(), shape.inputs());
  }

  /** Calls {@code work} with the product, and frees the cached spectra afterwards. */
  static <R> R with(NormalEquations equations, Function<NormalProduct, R> work) {
    Lagged shape = equations.shape();
    return equations
        .edges()
        .<Batch>mapPartitions(edges -> batches(shape, edges))
        .whileCached(cached -> work.apply(new NormalProduct(equations, cached)));
  }

  @Override
  public Matrix apply(Matrix g) {
    Lagged own = shape;
    Matrix missing =
        batches.sum(
            "Least squares: iteration %d".formatted(++products),
            g,
            (long) g.rows() * g.columns(),
            (shared, each) -> missingEquations(own, shared, each));
    int m = shape.inputs();
    Spectrum product = Spectrum.emptyBlocks(fourier, g.rows(), m);
    product.addProduct(Spectrum.ofBlocks(fourier, g, m), Operand.PLAIN, toeplitz, Operand.PLAIN);
    Matrix all = product.toBlocks(fourier, 2 * shape.taps() - 1);
    Matrix result = all.columnRange(m * shape.history(), all.columns());
    result.accumulate(-1, missing);
    return result;
  }

  private static Matrix missingEquations(Lagged shape, Matrix g, Iterator<Batch> batches) {
    Fourier fourier = fourier(shape);
    int p = g.rows();
    int half = p * shape.history();
    Spectrum filter = Spectrum.ofBlocks(fourier, g, shape.inputs());
    Spectrum sum = Spectrum.emptyBlocks(fourier, p, shape.inputs());
    double[] storage = new double[0];
    Matrix samples = Matrix.zeros(0, 0);
    Matrix zeros = Matrix.zeros(half, 1);
    while (batches.hasNext()) {
      Batch batch = batches.next();
      int count = batch.heads.size();
      if (samples.columns() < count) {
        storage = new double[Spectrum.storageSize(fourier, p, count)];
        samples = Matrix.zeros(2 * half, count);
      }
      Spectrum response = Spectrum.inStorage(fourier, p, count, storage);
      Matrix outputs = samples.columnRange(0, count);
      response.setProduct(filter, Operand.PLAIN, batch.inputs, Operand.PLAIN);
      response.invertInto(fourier, outputs);
      // A head's own times are missing, and the times after a tail.
      for (int j = 0; j < count; j++) {
        outputs.block(batch.heads.get(j) ? half : 0, j, half, 1).assign(zeros);
      }
      response.transform(fourier, outputs);
      sum.addProduct(response, Operand.PLAIN, batch.inputs, Operand.ADJOINT);
    }
    return sum.toBlocks(fourier, shape.taps());
  }

  private static Iterator<Batch> batches(Lagged shape, Iterator<Edge> edges) {
    Fourier fourier = fourier(shape);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return edges.hasNext();
      }

      @Override
      public Batch next() {
        List<Edge> batch = Parts.next(edges, BATCH);
        Matrix stack =
            Matrix.join(
                batch.stream()
                    .map(edge -> edge.samples().reshape(shape.inputs() * shape.history(), 1))
                    .toList());
        return new Batch(
            batch.stream().map(Edge::head).toList(),
            Spectrum.ofStack(fourier, stack, shape.inputs()));
      }
    };
  }

  private static Fourier fourier(Lagged shape) {
    return Fourier.atLeast(2 * shape.taps() - 1, shape.inputs());
  }
}
