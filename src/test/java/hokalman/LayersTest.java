package hokalman;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import hokalman.internal.linalg.Decompositions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Packages follow the data, and each depends only on those before it. */
class LayersTest {
  private static final List<String> LAYERS =
      List.of(
          "problem",
          "linalg",
          "model",
          "spark",
          "lowrank",
          "hankel",
          "realize",
          "records",
          "estimate",
          "refine",
          "likelihood",
          "structure",
          "subspace",
          "spectra",
          "assess",
          "response",
          "identify",
          "ambient",
          "check",
          "gate",
          "paper",
          "io.storage",
          "io.text",
          "io.arrays",
          "io.signals",
          "io.records",
          "io.responses",
          "io.run",
          "job",
          "request",
          "fleet",
          "present",
          "report",
          "cli");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("hokalman");

  @Test
  void noLayerUsesALaterOne() {
    for (int i = 0; i < LAYERS.size(); i++) {
      String[] later =
          Stream.concat(Stream.of("hokalman"), LAYERS.stream().skip(i + 1).map(LayersTest::of))
              .toArray(String[]::new);
      noClasses()
          .that()
          .resideInAPackage(of(LAYERS.get(i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(later)
          .check(CLASSES);
    }
  }

  @Test
  void localLayersKnowNothingOfSpark() {
    noClasses()
        .that()
        .resideInAnyPackage(of("problem"), of("linalg"), of("model"), of("report"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .check(CLASSES);
  }

  @Test
  void lowRankKnowsNothingOfSystems() {
    noClasses()
        .that()
        .resideInAPackage(of("lowrank"))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(of("model"))
        .check(CLASSES);
  }

  @Test
  void everyPackageIsALayer() {
    assertThat(
            CLASSES.stream()
                .map(JavaClass::getPackageName)
                .filter(name -> !name.equals("hokalman"))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(
            LAYERS.stream().map(layer -> "hokalman.internal." + layer).toList());
  }

  @Test
  void breezeStaysBehindOneClass() {
    noClasses()
        .that()
        .doNotBelongToAnyOf(Decompositions.class)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("breeze..")
        .check(CLASSES);
  }

  @Test
  void onlyTheCommandLineSpellsFlags() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
      for (Path file :
          files
              .filter(Files::isRegularFile)
              .filter(each -> !each.getParent().endsWith("cli"))
              .toList()) {
        // Spark's own flags are the same whoever calls.
        assertThat(Files.readAllLines(file))
            .as("%s", file)
            .noneMatch(line -> line.matches(".*\".*--(?!driver-|executor-)[a-z].*"));
      }
    }
  }

  private static String of(String layer) {
    return "hokalman.internal." + layer + "..";
  }
}
