// `node scripts/build.js [TASK...]` installs the packages if need be, and then runs those tasks of Turbo.
import { runTasks } from "./builds.js";
import { install } from "./install.js";
import { fail, withLock } from "./tools.js";

const tasks = process.argv.slice(2);
const build = () => withLock("cli", () => withLock("web", () => runTasks("Building", tasks)));
await (tasks.length > 0 ? build() : install()).catch(({ message }) => fail(message));
