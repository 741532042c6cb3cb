import type { Calls } from '../../../src-shared/protocol/calls.js';
import { handlers as cohorts } from './cohort.js';
import type { Handlers } from '../context.js';
import { handlers as figures } from './figure.js';
import { handlers as findings } from './finding.js';
import { handlers as inputs } from './input.js';
import { handlers as labelling } from './labelling.js';
import { handlers as masks } from './mask.js';
import { handlers as meshes } from './mesh.js';
import { handlers as outputs } from './output.js';
import { handlers as projects } from './project.js';
import { handlers as recovery } from './recovery.js';
import { handlers as runs } from './run.js';
import { handlers as series } from './series.js';
import { handlers as transforms } from './transform.js';
import { handlers as views } from './view.js';

export const HANDLERS: Handlers<Calls> = {
  ...inputs,
  ...runs,
  ...transforms,
  ...views,
  ...figures,
  ...meshes,
  ...masks,
  ...outputs,
  ...projects,
  ...recovery,
  ...cohorts,
  ...labelling,
  ...series,
  ...findings,
};
