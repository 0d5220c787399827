package hokalman.internal.identify;

import hokalman.internal.likelihood.LocalRecords;
import hokalman.internal.likelihood.PredictionErrorFit;
import hokalman.internal.likelihood.Solution;
import hokalman.internal.likelihood.SummedEquations;
import hokalman.internal.problem.Progress;
import hokalman.internal.records.Records;
import hokalman.internal.records.Segment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Carries a fit from the sample on the driver to all the records. */
final class FinalRequests {
  /** Long records are fitted in parts of this many samples. */
  private static final int PART = 100_000;

  private FinalRequests() {}

  /**
   * What the final fit of each group needs. If the driver has only a part of the records, the
   * Gauss-Newton equations of all of them are summed on the executors.
   */
  static List<GroupFit.Request> of(PreparedRecords data, List<OutputGroup> groups) {
    Records all = data.all();
    if (data.sampleIsAll() || !data.options().known().isEmpty()) {
      return groups.stream()
          .map(group -> new GroupFit.Request(group, group.structure(), null))
          .toList();
    }
    // Of a rollout that is cut into parts, only the first starts from rest. So a start from rest is
    // kept only if the rollouts are short.
    boolean brief = Arrays.stream(all.lengths()).allMatch(length -> length <= PART / 10);
    PredictionErrorFit fitter = new PredictionErrorFit(data.signals(), false);
    List<Solution> starts =
        groups.stream()
            .map(
                group ->
                    brief
                        ? group.best()
                        : fitter.solve(group.structure().withRest(List.of())).solution())
            .toList();
    boolean fromRest = starts.stream().anyMatch(start -> !start.structure().rest().isEmpty());
    Progress.announce("Fitting to all the samples");
    List<List<SummedEquations>> parts =
        all.segments()
            .parts()
            .flatMap(each -> fromRest && each.start() > 0 ? List.<Segment>of() : each.cut(PART))
            .mapPartitions(pieces -> pooled(pieces, starts))
            .collect();
    return IntStream.range(0, groups.size())
        .mapToObj(
            k ->
                new GroupFit.Request(
                    groups.get(k),
                    starts.get(k).structure(),
                    parts.stream()
                        .map(part -> part.get(k))
                        .reduce(SummedEquations::plus)
                        .orElse(null)))
        .toList();
  }

  /**
   * The summed equations of each group, for each part of the records. Short segments are joined
   * into one part, and a part on which any group overflows is left out.
   */
  private static Iterator<List<SummedEquations>> pooled(
      Iterator<Segment> pieces, List<Solution> starts) {
    List<List<SummedEquations>> found = new ArrayList<>();
    while (pieces.hasNext()) {
      List<Segment> rollouts = new ArrayList<>();
      for (int samples = 0; samples < PART / 2 && pieces.hasNext(); ) {
        Segment next = pieces.next();
        rollouts.add(new Segment(rollouts.size(), 0, next.u(), next.y()));
        samples += next.length();
      }
      LocalRecords part = LocalRecords.of(rollouts);
      List<SummedEquations> own =
          starts.stream().flatMap(start -> SummedEquations.of(part, start).stream()).toList();
      if (own.size() == starts.size()) {
        found.add(own);
      }
    }
    return found.iterator();
  }
}
