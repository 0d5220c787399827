package hokalman.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.StoredModel;
import hokalman.internal.assess.Verdict;
import hokalman.internal.fleet.Chronology;
import hokalman.internal.fleet.Covariates;
import hokalman.internal.fleet.Dispatch;
import hokalman.internal.fleet.MemberNames;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.identify.Workplace;
import hokalman.internal.io.run.ModelFile;
import hokalman.internal.io.storage.Storage;
import hokalman.internal.model.Channels;
import hokalman.internal.model.ModeRow;
import hokalman.internal.problem.Warnings;
import hokalman.internal.records.Records;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one member's model and writes its folder, usually inside a task. Every file is whole or
 * absent, and a second attempt writes the same, so a task may be lost at any point.
 *
 * @param folder where the members' folders go
 * @param shared the baselines of all members
 * @param fleets the folders in which a namesake is a baseline
 * @param stamp what the summary of every member has
 */
record MemberJob(String folder, List<StoredModel> shared, List<String> fleets, ObjectNode stamp)
    implements Serializable {
  static final String MEMBERS = "members";

  /** From a member's records to its model. */
  interface Modeller extends Serializable {
    Deliverable make(Records records, List<StoredModel> baselines, Workplace at);
  }

  /** A model, and the conditions under which its data were taken. */
  @SuppressWarnings("ArrayRecordComponent")
  record Made(
      Deliverable product,
      List<String> covariates,
      double[] means,
      Chronology.@Nullable Spell spell) {}

  Dispatch.Maker maker(Modeller modeller, int covariates) {
    return (name, reader, storage, at) ->
        run(
            name,
            storage,
            baselines -> {
              Records all = reader.get();
              try {
                Covariates split = Covariates.of(all, covariates);
                return new Made(
                    modeller.make(split.rest(), baselines, at),
                    split.names(),
                    split.means(),
                    Chronology.Spell.of(all));
              } finally {
                all.segments().release();
              }
            });
  }

  /** A failure to write is the run's, and any other the member's. */
  MemberRow run(String name, Storage storage, Function<List<StoredModel>, Made> work) {
    List<StoredModel> baselines = new ArrayList<>(shared);
    Made made;
    try {
      for (String fleet : fleets) {
        String namesake = Storage.child(Storage.child(fleet, MEMBERS), MemberNames.folder(name));
        if (storage.exists(namesake)) {
          baselines.add(ModelFile.readWhole(storage, namesake, new Warnings()));
        }
      }
      made = work.apply(baselines);
    } catch (Exception failure) {
      return failed(name, failure);
    }
    Deliverable product = made.product;
    ObjectNode summary = product.summary().put("member", name).setAll(stamp);
    String own = Storage.child(folder, MemberNames.folder(name));
    BiConsumer<String, Storage.Content> files =
        (file, content) -> storage.write(Storage.child(own, file), content);
    RunFiles.write(files, product.plant(), product.figures());
    files.accept("summary.json", out -> Json.write(out, summary, true));
    if (product.passed()) {
      files.accept("_SUCCESS", out -> {});
    }
    List<Gate> broken = product.gates().stream().filter(gate -> !gate.passed()).toList();
    Verdict verdict = product.verdict();
    Channels channels = product.plant().channels();
    return new MemberRow(
        name,
        verdict.grade(),
        product.plant().system().order(),
        summary.path("fit").asDouble(Double.NaN),
        Stream.concat(
                broken.stream().map(Gate::message),
                verdict.reasonsIn(Flags.WORDING).stream()
                    .filter(reason -> verdict.grade() != Verdict.Grade.GOOD))
            .collect(Collectors.joining(" ")),
        broken,
        new MemberRow.Sighted(
            product.figures().modes().stream().filter(ModeRow::isResonance).toList(),
            product instanceof AmbientDeliverable ambient
                ? ambient.result().noise().shares()
                : new double[0],
            made.means,
            baselines.size() > shared.size(),
            new Channels(made.covariates, channels.outputs(), channels.dt(), channels.timed()),
            made.spell));
  }

  static MemberRow failed(String name, Exception failure) {
    if (failure instanceof Dispatch.NeedsSpark large) {
      throw large;
    }
    return MemberRow.failed(name, Status.of(failure).message());
  }
}
