package hokalman.internal.fleet;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import hokalman.internal.gate.ChannelOrder;
import hokalman.internal.io.storage.InputFile;
import hokalman.internal.io.storage.Names;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.linalg.Matrix;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.model.Pole;
import hokalman.internal.problem.BadInput;
import java.io.Serializable;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.iterators.PeekingIterator;
import org.apache.commons.lang3.BooleanUtils;
import org.apache.commons.math3.stat.StatUtils;
import org.jspecify.annotations.Nullable;

/**
 * One track of one asset in one stored run: some consecutive rows of its tracks.csv.
 *
 * @param run its place among the runs
 * @param shapes of the asset, with this track's alone
 * @param numbers a column for each row, with the table's columns at their places. A text is NaN, a
 *     time is in seconds and an alarm is 1.
 */
record NightTrack(
    int run,
    String path,
    String asset,
    TrackTable.Shapes shapes,
    List<String> members,
    Matrix numbers)
    implements Serializable {
  private static final int TRACK = TrackTable.COLUMNS.indexOf("track");
  private static final int MEMBER = TrackTable.COLUMNS.indexOf("member");
  private static final int FREQUENCY = TrackTable.COLUMNS.indexOf("frequency_hz");
  private static final int DAMPING = TrackTable.COLUMNS.indexOf("damping_ratio");
  private static final int EXPECTED = TrackTable.COLUMNS.indexOf("expected_hz");
  private static final int ALARM = TrackTable.COLUMNS.indexOf("alarm");
  private static final int ASSET = TrackTable.COLUMNS.indexOf("asset");
  private static final int TIME = TrackTable.COLUMNS.indexOf("time");
  private static final int DETECTABLE = TrackTable.COLUMNS.indexOf("detectable_shift");
  private static final int COVARIATES = TrackTable.COLUMNS.size();

  /** Reads a run's tracks one by one, with the covariates in this order. */
  static Iterator<NightTrack> read(Storage storage, int run, String path, List<String> covariates) {
    InputFile described = storage.file(Storage.child(path, TrackTable.SHAPES));
    Map<String, TrackTable.Shapes> shapes =
        Stream.of(
                described.read(
                    0,
                    described.size(),
                    in -> new ObjectMapper().readValue(in, TrackTable.Shapes[].class)))
            .collect(Collectors.toMap(TrackTable.Shapes::asset, each -> each));
    InputFile file = storage.file(Storage.child(path, TrackTable.FILE));
    CsvReader<CsvRecord> reader = CsvReader.builder().ofCsvRecord(file.stream(0));
    PeekingIterator<CsvRecord> rows = PeekingIterator.peekingIterator(reader.iterator());
    int[] columns = columns(file, rows.hasNext() ? rows.next().getFields() : List.of(), covariates);
    Map<String, Double> times = new HashMap<>();
    return Stream.generate(
            () ->
                file.decode(
                    () -> {
                      if (!rows.hasNext()) {
                        reader.close();
                        return Optional.<NightTrack>empty();
                      }
                      CsvRecord first = rows.peek();
                      List<CsvRecord> own = new ArrayList<>();
                      while (rows.hasNext()
                          && rows.peek().getField(TRACK).equals(first.getField(TRACK))
                          && rows.peek().getField(ASSET).equals(first.getField(ASSET))) {
                        own.add(rows.next());
                      }
                      String asset = CsvTable.original(first.getField(ASSET));
                      return Optional.of(
                          new NightTrack(
                              run,
                              path,
                              asset,
                              Optional.ofNullable(shapes.getOrDefault(asset, shapes.get("")))
                                  .flatMap(all -> all.only(first.getField(TRACK)))
                                  .orElseThrow(
                                      () ->
                                          malformed(
                                              file,
                                              first,
                                              "a track that " + TrackTable.SHAPES + " lacks")),
                              own.stream()
                                  .map(row -> CsvTable.original(row.getField(MEMBER)))
                                  .toList(),
                              Matrix.of(
                                  columns.length,
                                  own.size(),
                                  (j, k) -> number(file, own.get(k), columns[j], times))));
                    }))
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .iterator();
  }

  private static int[] columns(InputFile file, List<String> header, List<String> covariates) {
    if (header.size() < COVARIATES || !header.subList(0, COVARIATES).equals(TrackTable.COLUMNS)) {
      throw new BadInput(
          "%s does not start with the columns that its run wrote. Run it again.", file.path());
    }
    List<String> own = header.stream().skip(COVARIATES).map(CsvTable::original).toList();
    if (own.size() != covariates.size() || !own.containsAll(covariates)) {
      throw new BadInput(
          "%s has the covariates %s, and the last run has %s. Give runs with the same.",
          file.path(), Names.list(own), Names.list(covariates));
    }
    return IntStream.concat(
            IntStream.range(0, COVARIATES),
            covariates.stream().mapToInt(name -> COVARIATES + own.indexOf(name)))
        .toArray();
  }

  private static double number(
      InputFile file, CsvRecord row, int column, Map<String, Double> times) {
    String cell = row.getField(column);
    if (column == MEMBER
        || column == ASSET
        || column == EXPECTED
        || (cell.isEmpty() && column < COVARIATES)) {
      return Double.NaN;
    }
    try {
      if (column == TIME) {
        return times.computeIfAbsent(
            cell, text -> (double) Instant.parse(text).toEpochMilli() / 1e3);
      }
      return column == ALARM
          ? BooleanUtils.toInteger(Boolean.parseBoolean(cell))
          : NumberInput.parseDouble(cell, true);
    } catch (NumberFormatException | DateTimeParseException malformed) {
      throw malformed(
          file, row, "no " + (column == TIME ? "time" : "number") + " in column " + (column + 1));
    }
  }

  private static BadInput malformed(InputFile file, CsvRecord row, String fault) {
    return new BadInput(
        "%s, line %,d, has %s. Mend it, or leave that run out.",
        file.path(), row.getStartingLineNumber(), fault);
  }

  int track() {
    return shapes.tracks().get(0).track();
  }

  double time(int row) {
    return numbers.get(TIME, row);
  }

  boolean alarm(int row) {
    return numbers.get(ALARM, row) > 0;
  }

  double detectable(int row) {
    return numbers.get(DETECTABLE, row);
  }

  double[] covariates(int row) {
    return numbers.block(COVARIATES, row, numbers.rows() - COVARIATES, 1).toArray();
  }

  /** A row's mode, given a shape; null where it was lost. */
  @Nullable ModeRow mode(int row, Matrix shape) {
    return !(numbers.get(FREQUENCY, row) > 0)
        ? null
        : new ModeRow(
            new Pole(numbers.get(FREQUENCY, row), numbers.get(DAMPING, row), 0, 0, 0, shape),
            ModeKind.PHYSICAL,
            true,
            numbers.get(FREQUENCY + 1, row),
            numbers.get(DAMPING + 1, row));
  }

  /** Its median frequency and damping, which are NaN if it was lost throughout, and its shape. */
  Pole pole(ChannelOrder order) {
    Matrix shape = Matrix.ofRows(shapes.tracks().get(0).shape());
    return new Pole(
        StatUtils.percentile(numbers.row(FREQUENCY), 50),
        StatUtils.percentile(numbers.row(DAMPING), 50),
        0,
        0,
        shapes.tracks().get(0).strength(),
        Matrix.of(shape.rows(), 2, (i, part) -> shape.get(order.outputs().get(i), part)));
  }
}
