/**
 * The command line: options, Spark's start-up and exit codes. Internal: may change in any release.
 */
@NullMarked
package hokalman.internal.cli;

import org.jspecify.annotations.NullMarked;
