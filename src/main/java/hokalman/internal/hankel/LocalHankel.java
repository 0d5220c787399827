package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Precision;
import hokalman.internal.lowrank.LocalTall;
import hokalman.internal.lowrank.Sketch;
import hokalman.internal.model.Markov;

/** H⁻ in one thread, never formed, so that small problems cost no Spark jobs. */
public final class LocalHankel implements Hankel<LocalTall> {
  private final HankelShape shape;
  private final FftRows rows;

  /** {@code width} is about that of the operands. */
  public LocalHankel(Markov markov, HankelShape shape, int width) {
    this(markov, shape, width, false);
  }

  public LocalHankel(Markov markov, HankelShape shape, KernelPlan plan) {
    this(markov, shape, plan.typicalPanel(), plan.byGram());
  }

  private LocalHankel(Markov markov, HankelShape shape, int width, boolean byGram) {
    this.shape = shape;
    this.rows = new FftRows(new HankelBlocks(markov, shape), width, byGram);
  }

  /** H⁻·X. */
  public Matrix times(Matrix x) {
    return (shape.isWide() ? rows.transposeTimes(x) : rows.times(x)).rowRange(0, height());
  }

  @Override
  public LocalTall times(LocalTall x) {
    return new LocalTall(times(x.matrix()));
  }

  /** HᵀY, over all the columns of H. */
  public Matrix transposeTimes(Matrix y) {
    return shape.isWide() ? rows.times(y) : rows.transposeTimes(y);
  }

  @Override
  public LocalTall transposeTimes(LocalTall y) {
    return new LocalTall(transposeTimes(y.matrix()));
  }

  @Override
  public HankelShape shape() {
    return shape;
  }

  @Override
  public LocalTall sample(Sketch sketch, int from, int to) {
    return new LocalTall(times(sketch.columns(from, to)));
  }

  @Override
  public LocalTall squareSample(Sketch sketch, int width, Precision precision) {
    return squareTimes(placeNarrow(sketch.columns(0, width)), precision);
  }

  @Override
  public LocalTall squareTimes(LocalTall x, Precision precision) {
    return new LocalTall(rows.square(x.matrix(), precision).rowRange(0, size()));
  }

  @Override
  public LocalTall placeNarrow(Matrix x) {
    return new LocalTall(x);
  }

  @Override
  public Compressed compress(LocalTall v, Precision precision) {
    Matrix basis = v.matrix();
    return Compressed.of(
        shape.upright(), Compressed.term(shape.upright(), 0, basis, rows.square(basis, precision)));
  }

  @Override
  public void announce(String step) {}
}
