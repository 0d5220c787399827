package hokalman.internal.cli;

import hokalman.internal.fleet.Asset;
import hokalman.internal.fleet.Fleet;
import hokalman.internal.fleet.FleetBaseline;
import hokalman.internal.fleet.MemberRow;
import hokalman.internal.fleet.TrackTable;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.io.text.CsvTable;
import hokalman.internal.present.Json;
import java.io.OutputStream;
import java.util.List;

/** A fleet's tables, and its tracks as a later run's baseline. */
final class FleetFiles {

  private FleetFiles() {}

  static void write(RunFolder folder, Fleet fleet) {
    folder.write("fleet.csv", out -> members(out, fleet));
    folder.write(TrackTable.FILE, out -> TrackTable.write(out, fleet));
    writeBaseline(folder, fleet.covariates(), fleet.assets(), TrackTable.shapes(fleet));
  }

  /** What later runs and trends need, beside the table of tracks. */
  static void writeBaseline(
      RunFolder folder,
      List<String> covariates,
      List<Asset> assets,
      List<TrackTable.Shapes> shapes) {
    folder.write(
        FleetBaseline.FILE,
        out ->
            Json.write(
                out, Json.MAPPER.valueToTree(new FleetBaseline.Stored(covariates, assets)), false));
    folder.write(TrackTable.SHAPES, out -> Json.write(out, Json.MAPPER.valueToTree(shapes), false));
  }

  private static void members(OutputStream out, Fleet fleet) {
    CsvTable table =
        new CsvTable(
            out, List.of("member", "status", "verdict", "order", "fit", "message", "folder"));
    for (MemberRow member : fleet.members()) {
      table.row(
          member.name(),
          member.status(),
          member.verdict(),
          member.hasFailed() ? "" : member.order(),
          TrackTable.known(member.fit()),
          member.message(),
          member.folder());
    }
    table.flush();
  }
}
