import { resolve } from 'node:path';
import type { Source } from '../../../src-shared/protocol/files.js';
import type { RunInputs } from '../../../src-shared/protocol/runs.js';
import type { ListedTransform, TransformCalls } from '../../../src-shared/protocol/transforms.js';
import { renderPlacement } from '../../../src-shared/view/drawing/placement-view.js';
import { COMPOSING } from '../../../src-solver/methods/schema.js';
import { isLinear } from '../../../src-solver/transform/chain.js';
import { type OpenOptions, type OpenedTransform, openTransform } from '../../results/read-chain.js';
import { NeedsPrefix } from '../../results/readings.js';
import { RESULT_FILES, SUMMARY_FILE } from '../../results/result-files.js';
import { findResultStore } from '../../results/result-store.js';
import type { Context, Handlers } from '../context.js';
import { openResultFolder } from '../open-result.js';
import { runTask } from './run.js';
import { startIn } from '../run-start.js';

function optionsFor(source: Source, among: Source[], inputs: RunInputs, { store, pathOf }: Context): OpenOptions {
  const { template, reference } = store.pair(inputs);
  // The images can judge a transform only if it is the whole map.
  const pair = among.length === 1 ? { template, reference } : undefined;
  return { grids: [template.grid, reference.grid], name: source.name, among: among.map(pathOf), pair };
}

export const handlers: Handlers<TransformCalls> = {
  async listTransforms({ sources, ...inputs }, context) {
    const named = new Set<string>();
    const tried: (ListedTransform & { error?: unknown })[] = [];
    for (const source of sources) {
      const path = resolve(context.pathOf(source));
      try {
        const {
          transform,
          record,
          paths = [],
        } = await openTransform({ path }, optionsFor(source, sources, inputs, context));
        for (const other of paths) if (resolve(other) !== path) named.add(resolve(other));
        tried.push({ source, invertible: record.format === 'MongeReg' || isLinear(transform.chain) });
      } catch (error) {
        // It need not be a transform itself, if another file names it.
        tried.push({
          source,
          invertible: false,
          ...(error instanceof NeedsPrefix ? { readings: error.readings } : { error }),
        });
      }
    }
    const roots = tried.filter(({ source }) => !named.has(resolve(context.pathOf(source))));
    for (const { error } of roots) if (error) throw error;
    return roots;
  },

  async composeFiles({ transforms, among, ...inputs }, context) {
    const opened: OpenedTransform[] = [];
    for (const { source, inverse, program } of transforms)
      opened.push(
        await openTransform(
          { path: context.pathOf(source), inverse, program },
          optionsFor(source, among, inputs, context),
        ),
      );
    const start = { opened };
    return runTask({ inputs, options: COMPOSING, start }, { ...context, emit() {} });
  },

  composeStart: ({ start, ...inputs }, context) =>
    runTask({ inputs, options: COMPOSING, start: startIn(context.store, start) }, { ...context, emit() {} }),

  async openResult({ source }, context) {
    const path = context.pathOf(source);
    const store = await findResultStore(path, source.name);
    return store && [SUMMARY_FILE, ...RESULT_FILES.inputs].every(store.has) ? openResultFolder(context, path) : null;
  },

  renderPlacement: ({ template, reference, placement, ...spec }, { store }) =>
    renderPlacement(store.image(template).image, store.image(reference).image, placement, spec),
};
