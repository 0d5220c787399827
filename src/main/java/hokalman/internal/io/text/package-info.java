/** Text tables, as people and their programs save them. Internal: may change in any release. */
@NullMarked
package hokalman.internal.io.text;

import org.jspecify.annotations.NullMarked;
