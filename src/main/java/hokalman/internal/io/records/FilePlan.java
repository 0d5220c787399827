package hokalman.internal.io.records;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import hokalman.internal.io.arrays.FileKind;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warning;
import hokalman.internal.problem.Warnings;
import java.io.Serializable;
import java.util.List;
import java.util.stream.LongStream;

/** How one file of records is to be read. */
@DefaultSerializer(JavaSerializer.class)
record FilePlan(Cover cover, ColumnChoice choice, Division division, Opener opener)
    implements Serializable {
  /**
   * What the driver needs to know of a file beside its samples.
   *
   * @param sampleTime what the file states, or NaN
   */
  record Cover(Locator locator, double sampleTime, boolean newestFirst, List<Warning> warnings)
      implements Serializable {}

  /**
   * A file's bytes, or its samples, in stretches that one task can read alone.
   *
   * @param density how many numbers a byte or a sample holds
   * @param counted whether the density is exact
   * @param cheap whether reading a stretch again costs no more than reading a stored copy
   */
  record Division(long size, long step, double density, boolean counted, boolean cheap)
      implements Serializable {}

  /** Opens the samples that start in a stretch. */
  interface Opener extends Serializable {
    Samples open(InputFile file, long from, long to, Warnings warnings);
  }

  /** One stretch of a file. Its name is that of no other in the records. */
  @DefaultSerializer(JavaSerializer.class)
  record Stretch(String name, FilePlan plan, long from, long to) implements Serializable {
    long values() {
      return (long) (plan.division.density * (double) (to - from));
    }

    Cutter cutter(Storage storage, int segmentValues) {
      return new Cutter(
          name,
          plan.choice,
          segmentValues,
          warnings ->
              plan.opener.open(storage.file(plan.cover.locator.name()), from, to, warnings));
    }
  }

  static FilePlan of(Storage storage, String path, RecordRequest request) {
    InputFile file = storage.file(path);
    FileKind kind = FileKind.of(file);
    if (kind == FileKind.PARQUET) {
      throw new BadInput(
          "%s is Parquet, but the first file is not. Read them in separate runs.", path);
    }
    return kind == FileKind.TEXT
        ? TextSamples.plan(file, request)
        : ArraySamples.plan(file, kind, request);
  }

  /** In the order of the file, which has that number among those of the records. */
  List<Stretch> stretches(int file) {
    long step = division.step;
    return LongStream.iterate(0, from -> from < division.size, from -> from + step)
        .mapToObj(at -> new Stretch(file + "." + at, this, at, Math.min(division.size, at + step)))
        .toList();
  }
}
