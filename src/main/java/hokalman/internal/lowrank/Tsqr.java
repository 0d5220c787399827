package hokalman.internal.lowrank;

import hokalman.internal.linalg.Householder;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.linalg.Qr;
import hokalman.internal.spark.Rdds;
import hokalman.internal.spark.Shared;
import hokalman.internal.spark.SparkScope;
import hokalman.internal.spark.Split;
import hokalman.internal.spark.Sums;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;

/**
 * The QR factorization of a matrix whose row blocks are an RDD's partitions.
 *
 * <p>Each block gets a {@link Qr}, and the R factors are stacked and factored again up a tree, by
 * Householder reflections. Q comes from the factors, down the same tree, so it is orthonormal for
 * any rank. (MLlib's {@code tallSkinnyQR} forms Q as A·R⁻¹, which is not.) The driver holds only
 * the root.
 */
final class Tsqr {

  private final JavaRDD<Qr> leaves;
  private final List<JavaRDD<Node>> levels = new ArrayList<>();
  private final Node root;

  /**
   * Runs one job, which reads the blocks once, and never again. {@code scope} holds the factors.
   */
  Tsqr(SparkScope scope, JavaRDD<Matrix> blocks) {
    leaves = scope.checkpoint(Rdds.map(blocks, Qr::of));
    JavaRDD<Matrix> factors = Rdds.map(leaves, Qr::r);
    while (factors.getNumPartitions() > Sums.FAN_IN) {
      JavaRDD<Node> level = scope.cache(Sums.children(scope, factors).map(Node::new));
      levels.add(level);
      factors = level.map(node -> node.qr.r());
    }
    root = new Node(Rdds.collect(factors));
  }

  Matrix r() {
    return root.qr.r();
  }

  /** The blocks of Q·X, cut to the lengths of {@code rows}, computed whenever they are read. */
  JavaRDD<LocalTall> timesQ(SparkScope scope, Matrix x, Split rows) {
    Shared<List<Matrix>> top = scope.broadcast(root.shares(x));
    JavaRDD<Matrix> shares = Rdds.map(scope.parts(root.heights.length), i -> top.value().get(i));
    for (int i = levels.size() - 1; i >= 0; i--) {
      int below = (i == 0 ? leaves : levels.get(i - 1)).getNumPartitions();
      shares = Sums.toChildren(scope, Rdds.zipParts(levels.get(i), shares, Node::shares), below);
    }
    return Rdds.mapParts(
        Rdds.zipParts(leaves, shares, Leaf::new),
        (part, leaf) -> new LocalTall(leaf.qr.timesQ(leaf.share, rows.length(part))));
  }

  private record Leaf(Qr qr, Matrix share) {}

  /** The QR of some children's R factors, stacked. */
  private static final class Node implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    private final Householder qr;
    private final int[] heights;

    Node(List<Matrix> children) {
      qr = Householder.of(Matrix.stack(children));
      heights = children.stream().mapToInt(Matrix::rows).toArray();
    }

    /** Each child's rows of Q·X. */
    List<Matrix> shares(Matrix x) {
      Matrix all = qr.timesQ(x);
      List<Matrix> shares = new ArrayList<>();
      int row = 0;
      for (int height : heights) {
        shares.add(all.rowRange(row, row + height));
        row += height;
      }
      return shares;
    }
  }
}
