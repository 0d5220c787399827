package hokalman.internal.io;

import hokalman.internal.io.format.ArrayFile;
import hokalman.internal.io.format.FileKind;
import hokalman.internal.io.format.InputFile;
import hokalman.internal.problem.BadInput;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A range of the samples in a file of arrays, counted through all its rollouts.
 *
 * @param isCheap whether every array can be read from the middle
 */
record ArrayPart(
    String path,
    FileKind kind,
    @Nullable String variable,
    Selection selection,
    double secondsPerUnit,
    long from,
    long to,
    boolean isCheap)
    implements FilePlan.Part {

  static FilePlan plan(InputFile input, FileKind kind, RecordRequest request) {
    String path = input.path();
    try (ArrayFile file = kind.open(input)) {
      List<String> remarks = new ArrayList<>(file.remarks());
      ArrayTable table = new ArrayTable(file, request.variable());
      Selection selection = Selection.of(path, table.columns(), request, remarks);
      List<ArrayTable.Block> blocks = blocks(table, selection.channels());
      ArrayTable.Block first = blocks.get(0);
      blocks.forEach(block -> requireAlike(path, first, block, false));
      if (blocks.stream().anyMatch(ArrayTable.Block::transposed)) {
        remarks.add(
            "%s: %s is taken as channels x samples. Save rollouts as rollouts x samples x channels."
                .formatted(
                    path,
                    blocks.stream()
                        .filter(ArrayTable.Block::transposed)
                        .findFirst()
                        .orElseThrow()
                        .variable()));
      }
      List<Integer> others =
          Stream.of(selection.time(), selection.rollout()).filter(j -> j >= 0).toList();
      blocks(table, others).forEach(block -> requireAlike(path, first, block, true));
      double unit = 1;
      if (selection.time() >= 0) {
        ArrayTable.Channel time = table.channel(selection.time());
        try (BlockReader reader = new BlockReader(time.block(), 0)) {
          reader.next();
          unit =
              table
                  .columns()
                  .get(selection.time())
                  .secondsPerUnit(path, reader.get(time.index()), remarks);
        }
      }
      boolean seeks =
          Stream.concat(blocks.stream(), blocks(table, others).stream())
              .allMatch(BlockReader::seeks);
      long total = (long) first.rollouts() * first.samples();
      long step =
          seeks ? Math.max(1, request.sizes().partition() / selection.channels().size()) : total;
      step -= step > first.samples() ? step % first.samples() : 0;
      List<FilePlan.Part> parts = new ArrayList<>();
      for (long from = 0; from < total; from += step) {
        parts.add(
            new ArrayPart(
                path,
                kind,
                request.variable(),
                selection,
                unit,
                from,
                Math.min(total, from + step),
                seeks));
      }
      double stated = first.variable().meaning().step();
      return new FilePlan(
          path, selection, Double.isNaN(stated) ? file.sampleTime() : stated, parts, remarks);
    }
  }

  private static List<ArrayTable.Block> blocks(ArrayTable table, List<Integer> columns) {
    return columns.stream().map(j -> table.channel(j).block()).distinct().toList();
  }

  /** One time axis may serve all the rollouts. */
  private static void requireAlike(
      String path, ArrayTable.Block first, ArrayTable.Block other, boolean mayBeShared) {
    if (other.samples() != first.samples()
        || (other.rollouts() != first.rollouts() && !(mayBeShared && other.rollouts() == 1))) {
      throw new BadInput(
          "%s: %s and %s differ in their numbers of samples or rollouts. Choose arrays that match,"
              + " with --inputs, --outputs and --time.",
          path, first.variable(), other.variable());
    }
  }

  @Override
  public long values() {
    return (to - from) * selection.channels().size();
  }

  @Override
  public Rows open(Storage storage) {
    ArrayFile file = kind.open(storage.file(path));
    try {
      return new Cursor(this, file);
    } catch (RuntimeException e) {
      file.close();
      throw e;
    }
  }

  private static final class Cursor implements Rows {
    private final ArrayPart part;
    private final ArrayFile file;
    private final ArrayTable table;
    private final List<Integer> columns;
    private final BlockReader[] readers;
    private final BlockReader[] readerOf;
    private final int[] indexOf;
    private final ArrayTable.Block first;
    private final int timeSlot;
    private final int rolloutSlot;
    private long next;
    private int sample;
    private String label = "";
    private double labelled = Double.NaN;

    Cursor(ArrayPart part, ArrayFile file) {
      this.part = part;
      this.file = file;
      table = new ArrayTable(file, part.variable);
      columns = new ArrayList<>(part.selection.channels());
      timeSlot = slot(part.selection.time());
      rolloutSlot = slot(part.selection.rollout());
      List<ArrayTable.Block> blocks = blocks(table, columns);
      readers =
          blocks.stream()
              .map(block -> new BlockReader(block, part.from))
              .toArray(BlockReader[]::new);
      readerOf =
          columns.stream()
              .map(j -> readers[blocks.indexOf(table.channel(j).block())])
              .toArray(BlockReader[]::new);
      indexOf = columns.stream().mapToInt(j -> table.channel(j).index()).toArray();
      first = blocks.get(0);
      next = part.from;
    }

    private int slot(int column) {
      return column >= 0 && columns.add(column) ? columns.size() - 1 : -1;
    }

    @Override
    public boolean next(double[] channels) {
      if (next == part.to) {
        return false;
      }
      if (next == part.from || sample == first.samples()) {
        sample = (int) (next % first.samples());
        label = first.rollouts() == 1 ? "" : String.valueOf(next / first.samples() + 1);
        labelled = Double.NaN;
      }
      next++;
      sample++;
      for (BlockReader reader : readers) {
        reader.next();
      }
      for (int i = 0; i < channels.length; i++) {
        channels[i] = value(i);
      }
      return true;
    }

    private double value(int slot) {
      double value = readerOf[slot].get(indexOf[slot]);
      if (!Double.isFinite(value)) {
        throw new BadInput(
            "%s, %srow %d, column %d of %s: %s is not a finite number. Fill it in, or cut the"
                + " record in two there.",
            part.path,
            first.rollouts() == 1 ? "" : "rollout " + label + ", ",
            sample,
            indexOf[slot] + 1,
            table.channel(columns.get(slot)).block().variable().name(),
            value);
      }
      return value;
    }

    @Override
    public String rollout() {
      if (rolloutSlot >= 0 && first.rollouts() == 1 && value(rolloutSlot) != labelled) {
        labelled = value(rolloutSlot);
        label = BigDecimal.valueOf(labelled).stripTrailingZeros().toPlainString();
      }
      return label;
    }

    @Override
    public double time() {
      return timeSlot < 0 ? Double.NaN : part.secondsPerUnit * value(timeSlot);
    }

    @Override
    public long row() {
      return sample;
    }

    @Override
    public void close() {
      try (file) {
        Arrays.stream(readers).forEach(BlockReader::close);
      }
    }
  }
}
