package hokalman.internal.io.arrays;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Limits;
import hokalman.internal.problem.BadInput;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.CompoundDataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.OrderedDataType;
import java.lang.reflect.Array;
import java.net.URI;
import java.nio.ByteOrder;
import java.nio.channels.SeekableByteChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * HDF5, and the formats made of it: MAT-files of version 7.3, whose axes are stored in reverse, and
 * SOFA. Links are not followed, since they may lead to other files.
 */
final class Hdf5Reader {
  private static final int MAX_DEPTH = 16;
  private static final int SLAB = 1 << 20;
  private static final Set<String> TIMING =
      Set.of("dt", "ts", "fs", "sample_rate", "sampling_rate");

  private final InputFile file;
  private final HdfFile hdf;
  private final ArrayFile arrays;
  private final boolean matlab;
  private final Set<Long> visited = new HashSet<>();

  private Hdf5Reader(InputFile file, HdfFile hdf, ArrayFile arrays) {
    this.file = file;
    this.hdf = hdf;
    this.arrays = arrays;
    this.matlab = new String(file.head(6), ISO_8859_1).equals("MATLAB");
  }

  static ArrayFile open(InputFile file) {
    SeekableByteChannel channel = file.channel();
    ArrayFile arrays = new ArrayFile(file, channel);
    return arrays.orClose(
        () -> {
          HdfFile hdf = new HdfFile(channel, URI.create("file:///input.h5"));
          if (hdf.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > file.size()) {
            throw file.truncated();
          }
          Hdf5Reader reader = new Hdf5Reader(file, hdf, arrays);
          if (hdf.getChildren().get("Data.IR") instanceof Dataset responses) {
            reader.addSofa(responses);
          } else {
            reader.addGroup(hdf, "", 0);
          }
          return arrays;
        });
  }

  private void addSofa(Dataset dataset) {
    double rate = numbers(hdf.getDatasetByPath("Data.SamplingRate").getData())[0];
    Variable responses = variable("Data.IR", dataset).orElseThrow();
    double dt = rate > 0 ? 1 / rate : Double.NaN;
    arrays.add(responses.with(new Variable.Meaning("inputs,outputs,time", dt)));
    if (hdf.getChildren().get("Data.Delay") instanceof Dataset delays
        && Arrays.stream(numbers(delays.getData())).anyMatch(delay -> delay != 0)) {
      arrays.warn(" keeps delays apart, in Data.Delay. The model is of Data.IR without them.");
    }
  }

  private void addGroup(Group group, String prefix, int depth) {
    if (depth > MAX_DEPTH || !visited.add(group.getAddress())) {
      return;
    }
    addTiming(group, prefix);
    for (Node node : group.getChildren().values()) {
      String name = prefix + node.getName();
      if (node.isLink() || node.getName().startsWith("#")) {
        continue;
      }
      if (node instanceof Dataset dataset) {
        addDataset(name, dataset);
      } else if (node instanceof Group inner && inner.getAttribute("MATLAB_sparse") != null) {
        addSparse(name, inner);
      } else if (node instanceof Group inner) {
        addGroup(inner, name + (matlab ? "." : "/"), depth + 1);
      }
    }
  }

  private void addDataset(String name, Dataset dataset) {
    Attribute kind = dataset.getAttribute("MATLAB_class");
    String matlabClass = kind == null ? "" : String.valueOf(kind.getData());
    if (dataset.getAttribute("MATLAB_empty") != null
        || dataset.getAttribute("MATLAB_object_decode") != null) {
      return;
    }
    boolean small = dataset.getSize() <= Limits.MAX_CHANNELS && !dataset.isEmpty();
    if (matlabClass.equals("cell") && small && name.endsWith("_names")) {
      var cells = Arrays.stream((long[]) dataset.getDataFlat()).mapToObj(hdf::getNodeByAddress);
      arrays.addTexts(name, cells.map(cell -> characters((Dataset) cell)).toList());
    } else if (dataset.getJavaType() == String.class
        && small
        && !dataset.isScalar()
        && !isBoolean(dataset)) {
      arrays.addTexts(name, List.of((String[]) dataset.getDataFlat()));
    } else if (!matlabClass.equals("char")) {
      variable(name, dataset).ifPresent(arrays::add);
      if (dataset.getDataType() instanceof CompoundDataType && !isComplex(dataset)) {
        arrays.leaveOut(name);
      }
      addTiming(dataset, name + "/");
    }
  }

  /** The sample time is often an attribute. It is taken once, from wherever it comes first. */
  private void addTiming(Node node, String prefix) {
    for (Attribute attribute : node.getAttributes().values()) {
      String name = attribute.getName();
      if (TIMING.contains(name.toLowerCase(Locale.ROOT))
          && attribute.getSize() == 1
          && attribute.getJavaType() != String.class
          && arrays.find(name).isEmpty()) {
        arrays.add(Variable.of(prefix + name, List.of(), false, numbers(attribute.getData())));
      }
    }
  }

  /** Compressed columns: the rows {@code ir} and the values of column j start at {@code jc[j]}. */
  private void addSparse(String name, Group group) {
    int rows = (int) numbers(group.getAttribute("MATLAB_sparse").getData())[0];
    int columns = (int) ((Dataset) group.getChild("jc")).getSize() - 1;
    Variable.Source source =
        skipped -> {
          Limits.requireMemory(file.path() + ": " + name, (double) rows * columns);
          double[] dense = file.decode(() -> dense(group, rows, columns));
          return NumberStream.of(i -> dense[i], skipped);
        };
    arrays.add(Variable.loaded(name, List.of(rows, columns), false, source));
  }

  private static double[] dense(Group sparse, int rows, int columns) {
    double[] dense = new double[rows * columns];
    if (sparse.getChildren().get("data") instanceof Dataset data) {
      double[] values = numbers(data.getDataFlat());
      double[] row = numbers(((Dataset) sparse.getChild("ir")).getDataFlat());
      double[] start = numbers(((Dataset) sparse.getChild("jc")).getDataFlat());
      for (int j = 0; j < columns; j++) {
        for (int k = (int) start[j]; k < start[j + 1]; k++) {
          dense[j * rows + (int) row[k]] = values[k];
        }
      }
    }
    return dense;
  }

  private Optional<Variable> variable(String name, Dataset dataset) {
    Optional<NumberType> type = type(dataset);
    boolean complex = isComplex(dataset);
    if ((type.isEmpty() && !complex && !isBoolean(dataset))
        || (dataset.isEmpty() && !(dataset instanceof ChunkedDataset))) {
      return Optional.empty();
    }
    List<Integer> shape = new ArrayList<>(Arrays.stream(dataset.getDimensions()).boxed().toList());
    double bytes =
        shape.stream().mapToDouble(n -> n).reduce(dataset.getDataType().getSize(), (a, b) -> a * b);
    Limits.requireModestRatio(file.path(), (double) file.size(), bytes);
    if (matlab) {
      Collections.reverse(shape);
    }
    Variable.Access access = Variable.Access.STREAM;
    Variable.Source source =
        skipped -> {
          if (!complex && file.decode(() -> lacksChunks(dataset))) {
            throw new BadInput(
                "%s: parts of %s were never written. Save only the samples that were recorded.",
                file.path(), name);
          }
          return new Slabs(dataset, complex, skipped);
        };
    if (type.isPresent() && dataset instanceof ContiguousDataset plain) {
      long start = plain.getDataAddress() + hdf.getUserBlockSize();
      if (start < 0 || (double) start + bytes > (double) file.size()) {
        throw file.truncated();
      }
      ByteOrder order = ((OrderedDataType) dataset.getDataType()).getByteOrder();
      access = Variable.Access.SEEK;
      source = BinaryValues.at(file, start, type.orElseThrow(), order);
    }
    return Optional.of(
        new Variable(name, shape, matlab, complex, access, source, Variable.Meaning.NONE));
  }

  /** jHDF reads a chunk that was never written as zeros, whatever the dataset's fill value. */
  private static boolean lacksChunks(Dataset dataset) {
    if (!(dataset instanceof ChunkedDataset chunked)
        || !(dataset.getFillValue() instanceof Number fill)
        || fill.doubleValue() == 0) {
      return false;
    }
    int[] size = dataset.getDimensions();
    int[] corner = new int[size.length];
    for (int axis = 0; axis < size.length; ) {
      try {
        chunked.getRawChunkBuffer(corner);
      } catch (HdfException absent) {
        return true;
      }
      for (axis = 0; axis < size.length; axis++) {
        corner[axis] += chunked.getChunkDimensions()[axis];
        if (corner[axis] < size[axis]) {
          break;
        }
        corner[axis] = 0;
      }
    }
    return false;
  }

  /** h5py stores truth values as an enumeration. */
  private static boolean isBoolean(Dataset dataset) {
    return dataset.getDataType() instanceof EnumDataType names
        && names.getEnumMapping().equals(Map.of(0, "FALSE", 1, "TRUE"));
  }

  private static Optional<NumberType> type(Dataset dataset) {
    int bytes = dataset.getDataType().getSize();
    if (dataset.getDataType() instanceof FixedPoint integer) {
      return NumberType.of(integer.isSigned() ? 'i' : 'u', bytes);
    }
    return dataset.getDataType() instanceof FloatingPoint
        ? NumberType.of('f', bytes)
        : Optional.empty();
  }

  /** MATLAB and h5py both store a complex number as a pair, under different names. */
  private static boolean isComplex(Dataset dataset) {
    return dataset.getDataType() instanceof CompoundDataType pair
        && Set.of(List.of("real", "imag"), List.of("r", "i"))
            .contains(pair.getMembers().stream().map(member -> member.getName()).toList());
  }

  private static String characters(Dataset dataset) {
    int[] units = Arrays.stream(numbers(dataset.getData())).mapToInt(unit -> (char) unit).toArray();
    return new String(units, 0, units.length);
  }

  /** The numbers in a boxed scalar, or in nested arrays of any numeric type. */
  private static double[] numbers(Object data) {
    if (data instanceof double[] flat) {
      return flat;
    }
    if (data instanceof Number number) {
      return new double[] {number.doubleValue()};
    } else if (data instanceof String truth) {
      return new double[] {truth.equals("TRUE") ? 1 : truth.equals("FALSE") ? 0 : Double.NaN};
    } else if (data instanceof Object[] nested) {
      return Stream.of(nested).flatMapToDouble(inner -> Arrays.stream(numbers(inner))).toArray();
    }
    double[] all = new double[Array.getLength(data)];
    Arrays.setAll(all, i -> Array.getDouble(data, i));
    return all;
  }

  /** Reads a dataset some rows at a time, in whole chunks, so that each is unpacked once. */
  private final class Slabs implements NumberStream {
    private final Dataset dataset;
    private final boolean complex;
    private double[] slab = new double[0];
    private long next;
    private int row;

    Slabs(Dataset dataset, boolean complex, long skipped) {
      this.dataset = dataset;
      this.complex = complex;
      this.next = skipped;
    }

    @Override
    public void read(double[] into, int offset, int count) {
      for (int done = 0; done < count; ) {
        while (next >= slab.length) {
          next -= slab.length;
          slab = file.decode(this::nextSlab);
        }
        int run = (int) Math.min(count - done, slab.length - next);
        System.arraycopy(slab, (int) next, into, offset + done, run);
        next += run;
        done += run;
      }
    }

    private double[] nextSlab() {
      int[] size = dataset.getDimensions().clone();
      if (row >= (size.length == 0 ? 1 : size[0])) {
        throw file.truncated();
      }
      if (complex || dataset.getSize() <= SLAB || !(dataset instanceof ChunkedDataset chunked)) {
        Limits.requireMemory(file.path(), 4.0 * (double) dataset.getSize());
        row = Integer.MAX_VALUE;
        return complex
            ? pairs()
            : numbers(size.length == 0 ? dataset.getData() : dataset.getDataFlat());
      }
      long perRow = dataset.getSize() / size[0];
      long chunk = chunked.getChunkDimensions()[0];
      size[0] = (int) Math.min(size[0] - row, chunk * Math.max(1, SLAB / (perRow * chunk)));
      Limits.requireMemory(file.path(), 4.0 * size[0] * (double) perRow);
      long[] corner = new long[size.length];
      corner[0] = row;
      row += size[0];
      return numbers(dataset.getData(corner, size));
    }

    private double[] pairs() {
      Map<?, ?> parts = (Map<?, ?>) dataset.getData();
      boolean brief = parts.containsKey("r");
      double[] real = numbers(Objects.requireNonNull(parts.get(brief ? "r" : "real")));
      double[] imaginary = numbers(Objects.requireNonNull(parts.get(brief ? "i" : "imag")));
      return IntStream.range(0, 2 * real.length)
          .mapToDouble(i -> i % 2 == 0 ? real[i / 2] : imaginary[i / 2])
          .toArray();
    }
  }
}
