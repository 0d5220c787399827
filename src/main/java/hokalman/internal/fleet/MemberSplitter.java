package hokalman.internal.fleet;

import hokalman.internal.io.signals.Clock;
import hokalman.internal.io.signals.Repairs;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Concern;
import hokalman.internal.problem.Phrase;
import hokalman.internal.problem.Setting;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import hokalman.internal.records.RolloutOrigin;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Divides records among members, by the value of a column, by windows of time, or both. */
public final class MemberSplitter {
  /** The driver holds a row for each, and the folder five files. */
  public static final int MOST_MEMBERS = 200_000;

  private final Records records;
  private final List<RolloutOrigin> origins;
  private final Rule rule;
  private final Map<String, List<RolloutRange>> ranges = new LinkedHashMap<>();

  /**
   * How to divide.
   *
   * @param window in seconds; or null for a member for each label of the rollouts
   * @param prefix what a window's name starts with, or empty
   * @param insist whether a name needs the prefix even if it has a date
   * @param skip whether a member may have holes
   * @param asset that of all these members; or null for the labels of their rollouts
   */
  public record Rule(
      @Nullable Double window, String prefix, boolean insist, boolean skip, @Nullable String asset)
      implements Serializable {}

  /** The samples of a rollout from {@code from} up to but excluding {@code to}. */
  record RolloutRange(int rollout, long from, long to) implements Serializable {}

  /**
   * One member's part of the records.
   *
   * @param rollouts one for each range
   * @param fault why it cannot be used, if so
   */
  record MemberPlan(
      Member member,
      List<RolloutRange> ranges,
      List<Records.Rollout> rollouts,
      @Nullable Phrase fault)
      implements Serializable {
    long samples() {
      return rollouts.stream().mapToLong(Records.Rollout::length).sum();
    }
  }

  private MemberSplitter(Records records, Rule rule) {
    this.records = records;
    this.origins = records.origins();
    this.rule = rule;
  }

  /** In the order of the records. */
  static List<MemberPlan> of(Records records, Rule rule, Warnings warnings) {
    MemberSplitter splitter = new MemberSplitter(records, rule);
    Double window = rule.window;
    return window == null ? splitter.byValue() : splitter.byWindow(window, warnings);
  }

  private List<MemberPlan> byValue() {

    long[] lengths = records.lengths();
    for (int r = 0; r < lengths.length; r++) {
      add(origins.get(r).source().label(), new RolloutRange(r, 0, lengths[r]));
    }
    return ranges.entrySet().stream()
        .map(
            member -> {
              List<RolloutRange> own = member.getValue();
              long experiments =
                  own.stream()
                      .map(each -> origins.get(each.rollout).experiment())
                      .distinct()
                      .count();
              return entry(member.getKey(), own, experiments == own.size());
            })
        .toList();
  }

  private List<MemberPlan> byWindow(double window, Warnings warnings) {
    double dt = records.channels().dt();
    if (!records.channels().timed()) {
      throw new BadInput(
          "%s is in seconds, and %s has no sample time. Give %s or %s.",
          Setting.WINDOW, records.name(), Setting.TIME, Setting.DT);
    }
    long size = Math.max(1, Math.round(window / dt));

    long[] lengths = records.lengths();

    Map<String, Integer> owners = new HashMap<>();
    for (int r = 0; r < lengths.length; r++) {
      RolloutOrigin origin = origins.get(r);
      long start = Math.round(origin.start());
      if (origin.source().fault() != null) {
        add(
            origin.source().label().isEmpty()
                ? records.rollouts().get(r).name()
                : origin.source().label(),
            new RolloutRange(r, 0, 0));
        continue;
      }

      for (long w = Math.floorDiv(start, size);
          lengths[r] > 0 && w * size < start + lengths[r];
          w++) {
        String name = name(origin.source(), (double) (w * size) * dt);
        if (owners.computeIfAbsent(name, first -> origin.experiment()) != origin.experiment()) {
          throw twice(name);
        }
        add(
            name,
            new RolloutRange(
                r, Math.max(0, w * size - start), Math.min(lengths[r], (w + 1) * size - start)));
      }
    }
    List<MemberPlan> entries =
        ranges.entrySet().stream()
            .map(member -> entry(member.getKey(), member.getValue(), member.getValue().size() == 1))
            .filter(entry -> 2 * entry.samples() >= size || entry.samples() == 0)
            .toList();
    if (entries.isEmpty()) {
      throw new BadInput(
          "%s does not fill half of one %s. Give a shorter one.",
          records.name(), Setting.WINDOW.to(Clock.brief(window)));
    }
    // A logger that rests between records leaves whole windows empty, which is no fault.
    int partial = ranges.size() - entries.size();
    if (partial > 0) {
      warnings.add(
          partial > entries.size() ? Concern.SAMPLES : Concern.NOTE,
          "%s has %s with under half their samples, at its end or at holes. These are left out.",
          records.name(),
          Phrase.count(partial, "window"));
    }
    return entries;
  }

  static BadInput twice(String name) {
    return new BadInput(
        "Two members would be named '%s'. If the records are of several systems, give %s too.",
        name, Setting.EACH);
  }

  private String name(RolloutOrigin.Take source, double seconds) {
    return Stream.of(
            rule.insist || source.epoch() == null ? rule.prefix : "",
            source.label(),
            MemberNames.ofStart(source, seconds))
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("_"));
  }

  private void add(String name, RolloutRange range) {
    ranges.computeIfAbsent(name, first -> new ArrayList<>()).add(range);
    if (ranges.size() > MOST_MEMBERS) {
      throw tooMany();
    }
  }

  static BadInput tooMany() {
    return new BadInput(
        "There are more than %,d members, the limit of one run. Give fewer records, a longer %s, or"
            + " another %s.",
        MOST_MEMBERS, Setting.WINDOW, Setting.EACH);
  }

  private MemberPlan entry(String name, List<RolloutRange> own, boolean whole) {
    List<Records.Rollout> rollouts =
        own.stream()
            .map(
                each ->
                    new Records.Rollout(
                        name, each.to - each.from, origins.get(each.rollout).later(each.from)))
            .toList();
    Phrase fault =
        own.stream()
            .flatMap(each -> Stream.ofNullable(origins.get(each.rollout).source().fault()))
            .findFirst()
            .orElse(null);
    Member member =
        new Member(
            name,
            Objects.requireNonNullElse(
                rule.asset, origins.get(own.get(0).rollout).source().label()));
    if (fault != null) {
      return new MemberPlan(member, own, rollouts, fault);
    }
    if (rollouts.stream().allMatch(each -> each.length() == 0)) {
      fault = Phrase.of("It has no samples in a row without a hole. Check its sensors.");
    } else if (!whole && !rule.skip) {
      fault =
          Phrase.of(
              "It has a hole or a gap after %s. Mend it, or give %s to cut the record there.",
              Phrase.count(rollouts.get(0).length(), "sample"), Repairs.SKIP);
    }
    return new MemberPlan(member, own, rollouts, fault);
  }
}
