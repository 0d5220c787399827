package hokalman.internal.cli;

import com.fasterxml.jackson.databind.node.ObjectNode;
import hokalman.internal.assess.Gate;
import hokalman.internal.assess.Verdict;
import hokalman.internal.identify.Result;
import hokalman.internal.io.run.RunFolder;
import hokalman.internal.model.Figures;
import hokalman.internal.model.Plant;
import hokalman.internal.report.Provenance;
import hokalman.internal.report.Report;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.List;

/** A finished job of either kind, as the command line writes and prints it. */
interface Deliverable {
  Plant plant();

  Figures figures();

  Verdict verdict();

  List<Gate> gates();

  /** Without what only the whole run knows. */
  ObjectNode summary();

  /** The files beside the model, the modes, the summary and the report. */
  void writeDetails(RunFolder folder);

  void report(OutputStream out, Provenance provenance) throws IOException;

  void print(PrintWriter out);

  default boolean passed() {
    return gates().stream().allMatch(Gate::passed);
  }

  /** A model from inputs to outputs. */
  record Driven(Result result) implements Deliverable {
    @Override
    public Plant plant() {
      return result.assessment().plant();
    }

    @Override
    public Figures figures() {
      return result.assessment().figures();
    }

    @Override
    public Verdict verdict() {
      return result.verdict();
    }

    @Override
    public List<Gate> gates() {
      return result.gates();
    }

    @Override
    public ObjectNode summary() {
      return Summary.of(result);
    }

    @Override
    public void writeDetails(RunFolder folder) {
      RunFiles.writeDetails(folder, result.assessment());
    }

    @Override
    public void report(OutputStream out, Provenance provenance) throws IOException {
      Report.write(out, result, provenance);
    }

    @Override
    public void print(PrintWriter out) {
      Printout.result(out, result);
    }
  }
}
