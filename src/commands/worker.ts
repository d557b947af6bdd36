// The program of a worker process.

import { serve } from "../pool/serve.js";
import { JOBS } from "./jobs.js";
import { equipWorkbench } from "./shared/workbench.js";

serve(JOBS, equipWorkbench);
