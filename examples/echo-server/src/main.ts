import { ask } from "./client.js";
import { limit, recover, router } from "./router.js";
import { serve } from "./server.js";

const server = await serve(router({ ECHO: ({ argument }) => `200 ${argument}` }, recover, limit(80)));
const reply = await ask(server.port, "ECHO hello, world\n");
await server.close();
process.stdout.write(reply);
process.exitCode = reply === "200 hello, world\n" ? 0 : 1;
