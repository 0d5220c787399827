package hokalman.internal.io.records;

import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.SampleTimes;
import hokalman.internal.model.Channels;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The steps of some recordings, and the one sample time that they share.
 *
 * @param recordings a view, which those that are refused leave
 */
record Stepping(List<Recording> recordings, Timekeeper clocks, RecordRequest request) {
  Channels channels(@Nullable Double given, Warnings warnings) {
    SampleTimes times = new SampleTimes();
    for (Recording recording : recordings) {
      times.state(recording.locator.name(), recording.statedStep);
      clocks
          .pace(recording)
          .ifPresent(pace -> times.measure(recording.name, pace.step(), pace.uncertainty()));
    }
    return times.channels(request.inputs(), request.outputs(), given, warnings);
  }

  /** A recording's step in the unit of its times. Without any, it is 1 unless it must be known. */
  double step(Recording recording) {
    Double given = request.options().dt();
    double stated = given != null ? given : recording.statedStep;
    Optional<Timekeeper.Pace> pace = clocks.pace(recording);
    if (pace.isEmpty()
        && Double.isNaN(stated)
        && request.repairs().resample() != null
        && recording.window(request.repairs()).count() > 1) {
      throw new BadInput(
          "%s needs the sample time, and %s has none. Give %s or %s.",
          Setting.RESAMPLE, recording.name, Setting.TIME, Setting.DT);
    }
    return pace.map(known -> Clock.simplest(known.step(), known.uncertainty()))
        .orElse(Double.isNaN(stated) ? 1 : stated);
  }

  /** The step of the recording that has the middle sample, when they are sorted by their steps. */
  double usualStep() {
    long rest =
        recordings.stream().mapToLong(each -> each.window(request.repairs()).count()).sum() / 2;
    for (Recording recording :
        recordings.stream().sorted(Comparator.comparingDouble(this::step)).toList()) {
      rest -= recording.window(request.repairs()).count();
      if (rest < 0) {
        return step(recording);
      }
    }
    throw new IllegalStateException("there are no samples");
  }

  /** The members of one table share a sample time, which is that of most of their samples. */
  Map<Recording, Phrase> atOtherRates() {
    double usual = usualStep();
    Map<Recording, Phrase> faults = new LinkedHashMap<>();
    for (Recording each : recordings) {
      if (clocks
          .pace(each)
          .filter(pace -> !SampleTimes.agree(usual, pace.step(), pace.uncertainty()))
          .isPresent()) {
        faults.put(
            each,
            Phrase.of(
                "%s has a sample time of %s s, and the other members %s s. Give %s to put all on"
                    + " one grid, or a file to each member.",
                each.name, Clock.brief(step(each)), Clock.brief(usual), Setting.RESAMPLE));
      }
    }
    return faults;
  }
}
