package hokalman.internal.io;

import hokalman.internal.model.Channels;
import hokalman.internal.records.Segment;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/** Writes segments to a stream as Parquet, a row for each sample. */
final class ParquetSamples extends WriteSupport<ParquetSamples.Sample> {
  /** A row group is read by one task, so this bounds a partition. */
  private static final long ROW_GROUP_BYTES = 24 << 20;

  private final List<String> names;
  private final double dt;
  private @Nullable RecordConsumer consumer;

  /** The sample in that column of a segment. */
  record Sample(Segment segment, int column) {}

  private ParquetSamples(Channels channels) {
    names =
        Stream.of(List.of("rollout", "time"), channels.inputs(), channels.outputs())
            .flatMap(List::stream)
            .toList();
    dt = channels.dt();
  }

  static void write(
      OutputStream out, Iterator<Segment> segments, Channels channels, Configuration configuration)
      throws IOException {
    try (ParquetWriter<Sample> writer =
        new Builder(new StreamFile(out), new ParquetSamples(channels))
            .withConf(configuration)
            .withDictionaryEncoding(false)
            .withDictionaryEncoding("rollout", true)
            .withRowGroupSize(ROW_GROUP_BYTES)
            .build()) {
      while (segments.hasNext()) {
        Segment segment = segments.next();
        for (int k = 0; k < segment.length(); k++) {
          writer.write(new Sample(segment, k));
        }
      }
    }
  }

  // Deprecated in Spark 4's Parquet, but abstract, and the only form in Spark 3.5's.
  @Override
  @SuppressWarnings("deprecation")
  public WriteContext init(Configuration configuration) {
    List<org.apache.parquet.schema.Type> fields = new ArrayList<>();
    for (String name : names) {
      fields.add(
          Types.required(fields.isEmpty() ? PrimitiveTypeName.INT32 : PrimitiveTypeName.DOUBLE)
              .named(name));
    }
    return new WriteContext(new MessageType("record", fields), Map.of());
  }

  @Override
  public void prepareForWrite(RecordConsumer recordConsumer) {
    consumer = recordConsumer;
  }

  @Override
  public void write(Sample sample) {
    RecordConsumer row = Objects.requireNonNull(consumer);
    Segment segment = sample.segment();
    int k = sample.column();
    int firstOutput = 2 + segment.u().rows();
    row.startMessage();
    for (int field = 0; field < names.size(); field++) {
      row.startField(names.get(field), field);
      if (field == 0) {
        row.addInteger(segment.rollout());
      } else if (field == 1) {
        row.addDouble((double) (segment.start() + k) * dt);
      } else {
        row.addDouble(
            field < firstOutput
                ? segment.u().get(field - 2, k)
                : segment.y().get(field - firstOutput, k));
      }
      row.endField(names.get(field), field);
    }
    row.endMessage();
  }

  private static final class Builder extends ParquetWriter.Builder<Sample, Builder> {
    private final ParquetSamples support;

    Builder(OutputFile file, ParquetSamples support) {
      super(file);
      this.support = support;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    @SuppressWarnings("deprecation")
    protected WriteSupport<Sample> getWriteSupport(Configuration configuration) {
      return support;
    }
  }

  /** An open stream as the file that Parquet creates. Closing it leaves the stream open. */
  private static final class StreamFile extends PositionOutputStream implements OutputFile {
    private final OutputStream out;
    private long position;

    StreamFile(OutputStream out) {
      this.out = out;
    }

    @Override
    public PositionOutputStream create(long blockSizeHint) {
      return this;
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSizeHint) {
      return this;
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }

    @Override
    public long getPos() {
      return position;
    }

    @Override
    public void write(int value) throws IOException {
      out.write(value);
      position++;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(bytes, offset, length);
      position += length;
    }
  }
}
