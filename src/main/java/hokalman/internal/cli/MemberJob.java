package hokalman.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.ambient.AmbientEvidence;
import hokalman.internal.assess.RunContext;
import hokalman.internal.assess.Verdict;
import hokalman.internal.fleet.Covariates;
import hokalman.internal.fleet.Member;
import hokalman.internal.fleet.MemberBaselines;
import hokalman.internal.fleet.MemberNames;
import hokalman.internal.fleet.MemberOrder;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.MemberRunner;
import hokalman.internal.gate.Gate;
import hokalman.internal.gate.StoredModel;
import hokalman.internal.io.run.MemberFolders;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.job.Result;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeKind;
import hokalman.internal.model.ModeRow;
import hokalman.internal.present.Facts;
import hokalman.internal.present.Json;
import hokalman.internal.problem.BadInput;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/**
 * Makes one member's model and writes its files, usually inside a task. Each attempt writes to a
 * path of its own, so a task may be lost at any point, or run twice at once.
 *
 * @param attempts the folder of those paths
 * @param shared the baselines of all members
 * @param scope whether a member is a whole asset or a stretch of one, for those baselines
 * @param fleets for each earlier fleet, the members' baselines in it
 * @param stamp the keys to add to every member's summary
 */
record MemberJob(
    String attempts,
    List<StoredModel> shared,
    StoredModel.Scope scope,
    List<MemberBaselines> fleets,
    ObjectNode stamp)
    implements Serializable {
  /**
   * A failure that the member's data did not cause. It ends the run if Spark's retries fail too.
   */
  static final class Breakdown extends RuntimeException {
    @Serial private static final long serialVersionUID = 1;

    Breakdown(Member member, Exception cause) {
      super("Member '" + member.name() + "': " + Status.of(cause).message());
      addSuppressed(cause);
    }
  }

  /** From a member's records to its model. */
  interface Modeller extends Serializable {
    Result make(Records records, List<StoredModel> baselines, RunContext context);
  }

  /** A model, with the means of the covariates and the time span of its data. */
  @SuppressWarnings("ArrayRecordComponent")
  record Made(
      Result result,
      List<String> covariates,
      double[] means,
      MemberOrder.@Nullable TimeSpan spell) {}

  MemberRunner.Maker maker(Modeller modeller, int covariates) {
    return (member, reader, here, context) ->
        run(
            member,
            here,
            baselines -> {
              Records all = reader.get();
              try {
                Covariates split = Covariates.of(all, covariates);
                return new Made(
                    modeller.make(split.rest(), baselines, context),
                    split.names(),
                    split.means(),
                    MemberOrder.TimeSpan.of(all));
              } finally {
                all.segments().release();
              }
            });
  }

  MemberRow run(Member member, MemberRunner here, Function<List<StoredModel>, Made> work) {
    Made made;
    try {
      made = work.apply(baselines(member, here));
    } catch (Exception failure) {
      return failed(member, failure);
    }
    Result result = made.result;
    ObjectNode summary =
        Summary.of(result.passed(), Facts.of(result, Flags.WORDING))
            .put("member", member.name())
            .setAll(stamp);
    List<Gate> broken = result.gates().stream().filter(gate -> !gate.passed()).toList();
    Verdict verdict = result.verdict();
    Channels channels = result.model().plant().channels();
    List<ModeRow> modes = result.model().figures().modes();
    Optional<AmbientEvidence> ambient = result.model().find(AmbientEvidence.class);
    return new MemberRow(
        member,
        verdict.grade(),
        result.model().plant().system().order(),
        summary.path("fit").asDouble(Double.NaN),
        Stream.concat(
                broken.stream().map(Gate::message),
                verdict.reasonsIn(Flags.WORDING).stream()
                    .filter(reason -> verdict.grade() != Verdict.Grade.GOOD))
            .collect(Collectors.joining(" ")),
        broken,
        new MemberRow.Observed(
            modes.stream().filter(ModeRow::isResonance).toList(),
            modes.stream().filter(row -> row.kind() == ModeKind.TONE).toList(),
            ambient.map(found -> found.noise().shares()).orElse(new double[0]),
            made.means,
            ambient.map(found -> found.rotor().rpm()).orElse(Double.NaN),
            new Channels(made.covariates, channels.outputs(), channels.dt(), channels.timed()),
            made.spell),
        write(member, result, summary, here.storage()));
  }

  private List<StoredModel> baselines(Member member, MemberRunner here) {
    return Stream.concat(
            shared.stream().map(model -> model.inFleet(scope, here.size())),
            fleets.stream()
                .flatMap(fleet -> fleet.of(member).stream())
                .map(
                    own ->
                        ModelFile.readWhole(here.storage(), own.path(), new Warnings())
                            .inFleet(own.scope(), here.size())))
        .toList();
  }

  private MemberFolders.Staged write(
      Member member, Result result, ObjectNode summary, Storage storage) {
    String path = Storage.child(attempts, UUID.randomUUID().toString());
    List<String> names = new ArrayList<>();
    BiConsumer<String, Storage.Content> files =
        (name, content) -> {
          // A speculative attempt that was killed must not write after the run has cleaned up.
          Optional.ofNullable(TaskContext.get()).ifPresent(TaskContext::killTaskIfInterrupted);
          storage.create(Storage.child(path, name), content);
          names.add(name);
        };
    RunFiles.write(files, result.model());
    files.accept("summary.json", out -> Json.write(out, summary, true));
    if (result.passed()) {
      files.accept("_SUCCESS", out -> {});
    }
    return new MemberFolders.Staged(MemberNames.folder(member.name()), path, names);
  }

  /** The row of a member whose data are at fault. Any other failure is thrown, so Spark retries. */
  static MemberRow failed(Member member, Exception failure) {
    if (failure instanceof MemberRunner.NeedsSpark large) {
      throw large;
    }
    BadInput fault = BadInput.behind(failure).orElseThrow(() -> new Breakdown(member, failure));
    return MemberRow.failed(member, Status.of(fault).message());
  }
}
