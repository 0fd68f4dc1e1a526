import { showFolder } from "./folder.js";
import { showModel } from "./model.js";
import { call, showFault } from "./server.js";

const variant = new URLSearchParams(location.search).get("variant");
const { found, message } = await call("state");
if (message) showFault(message);
else if (found.is_folder && variant === null) showFolder();
else showModel(found.is_folder ? Number(variant) : null);
