/** hokalman's public classes. Nothing under {@code hokalman.internal} is promised to stay. */
@NullMarked
package hokalman;

import org.jspecify.annotations.NullMarked;
