package hokalman.internal.hankel;

import hokalman.internal.linalg.Matrix;
import hokalman.internal.lowrank.LocalTall;
import hokalman.internal.lowrank.Operator;
import hokalman.internal.lowrank.Sketch;

/** H⁻ on the driver, never formed, so that trying candidates on small data costs no Spark jobs. */
public record LocalHankel(HankelBlocks blocks) implements Operator<LocalTall> {
  @Override
  public int rows() {
    return blocks.shape().rows();
  }

  @Override
  public int columns() {
    return blocks.shape().columns();
  }

  @Override
  public LocalTall sample(Sketch sketch, int from, int to) {
    return times(place(sketch.columns(from, to)));
  }

  @Override
  public LocalTall times(LocalTall x) {
    return new LocalTall(blocks.times(x.matrix()));
  }

  @Override
  public LocalTall transposeTimes(LocalTall y) {
    return new LocalTall(blocks.transposeTimes(y.matrix()));
  }

  @Override
  public LocalTall place(Matrix x) {
    return new LocalTall(x);
  }
}
