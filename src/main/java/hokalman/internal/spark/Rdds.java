package hokalman.internal.spark;

import java.io.Serial;
import java.io.Serializable;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import scala.collection.JavaConverters;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;
import scala.runtime.AbstractFunction2;

/**
 * Spark's own map, zip and collect, with functions that are classes.
 *
 * <p>For each Scala lambda that it is given, as the Java API gives it, Spark parses the class file
 * around it. That takes milliseconds, and an iteration builds thousands of RDDs.
 */
@SuppressWarnings("deprecation") // JavaConverters is the one converter that Scala 2.12 has too.
public final class Rdds {
  private Rdds() {}

  /** A function of a partition's number and of what it holds. */
  @FunctionalInterface
  public interface PartFunction<A, B> extends Serializable {
    B apply(int part, A value);
  }

  /** A function of one partition's element in each of two RDDs. */
  @FunctionalInterface
  public interface PairFunction<A, B, C> extends Serializable {
    C apply(A left, B right);
  }

  public static <A, B> JavaRDD<B> mapPartitions(
      JavaRDD<A> rdd, PartFunction<Iterator<A>, Iterator<B>> function) {
    return JavaRDD.fromRDD(
        rdd.rdd()
            .mapPartitionsWithIndex(
                new Binary<Object, scala.collection.Iterator<A>, scala.collection.Iterator<B>>(
                    (part, values) ->
                        JavaConverters.asScalaIterator(
                            function.apply((Integer) part, JavaConverters.asJavaIterator(values)))),
                false,
                tag()),
        tag());
  }

  public static <A, B> JavaRDD<B> map(JavaRDD<A> rdd, Parts.Task<A, B> function) {
    return mapPartitions(rdd, (part, values) -> Lazily.map(values, function));
  }

  /** Maps an RDD that has one element in each partition. */
  public static <A, B> JavaRDD<B> mapParts(JavaRDD<A> parts, PartFunction<A, B> function) {
    return mapPartitions(
        parts, (part, values) -> Lazily.one(function.apply(part, Lazily.only(values))));
  }

  /** Pairs two RDDs that have one element in each partition. */
  public static <A, B, C> JavaRDD<C> zipParts(
      JavaRDD<A> left, JavaRDD<B> right, PairFunction<A, B, C> function) {
    return JavaRDD.fromRDD(
        left.rdd()
            .zipPartitions(
                right.rdd(),
                false,
                new Binary<
                    scala.collection.Iterator<A>,
                    scala.collection.Iterator<B>,
                    scala.collection.Iterator<C>>(
                    (a, b) ->
                        JavaConverters.asScalaIterator(
                            Lazily.one(
                                function.apply(
                                    Lazily.only(JavaConverters.asJavaIterator(a)),
                                    Lazily.only(JavaConverters.asJavaIterator(b)))))),
                tag(),
                tag()),
        tag());
  }

  /** All the elements, by Java's serialization whatever the context's is. */
  @SuppressWarnings("unchecked")
  public static <A> List<A> collect(JavaRDD<A> rdd) {
    Object[] parts =
        (Object[])
            rdd.context()
                .runJob(
                    rdd.rdd(),
                    new Binary<TaskContext, scala.collection.Iterator<A>, Parcel<List<A>>>(
                        (task, values) ->
                            new Parcel<>(Lazily.all(JavaConverters.asJavaIterator(values)))),
                    tag());
    return Stream.of(parts).flatMap(part -> ((Parcel<List<A>>) part).content().stream()).toList();
  }

  private static <A> ClassTag<A> tag() {
    return ClassTag$.MODULE$.apply(Object.class);
  }

  private static final class Binary<A, B, C> extends AbstractFunction2<A, B, C>
      implements Serializable {
    @Serial private static final long serialVersionUID = 1;
    private final PairFunction<A, B, C> function;

    Binary(PairFunction<A, B, C> function) {
      this.function = function;
    }

    @Override
    public C apply(A left, B right) {
      return function.apply(left, right);
    }
  }
}
