// docs/contributing.md says how to add a method.
import type { Method } from '../contract/method.js';
import { affine } from './affine/description.js';
import { anatomical } from './anatomical/description.js';
import { change } from './change/description.js';
import { distortion } from './distortion/description.js';
import { rigid } from './rigid/description.js';
import { transport } from './transport/description.js';

/** In the order in which the app asks their questions. The first is the default. */
export const METHODS: readonly Method[] = [transport, anatomical, change, distortion, affine, rigid];
