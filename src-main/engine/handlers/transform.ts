import { resolve } from 'node:path';
import type { Source } from '../../../src-shared/protocol/files.js';
import type { RunInputs } from '../../../src-shared/protocol/runs.js';
import type { TransformCalls } from '../../../src-shared/protocol/transforms.js';
import { renderPlacement } from '../../../src-shared/view/drawing/placement-view.js';
import { COMPOSING } from '../../../src-solver/methods/schema.js';
import { isLinear } from '../../../src-solver/transform/chain.js';
import { type OpenedTransform, openTransform } from '../../results/read-chain.js';
import { findSummary } from '../../results/summary.js';
import type { TransformOptions } from '../../transforms/read-transform.js';
import type { Context, Handlers } from '../context.js';
import { openResultFolder } from '../open-result.js';
import { runTask } from './run.js';
import { startIn } from '../run-start.js';

function optionsFor(source: Source, among: Source[], inputs: RunInputs, { store, pathOf }: Context): TransformOptions {
  const { template, reference } = store.pair(inputs);
  return { grids: [template.grid, reference.grid], name: source.name, among: among.map(pathOf) };
}

export const handlers: Handlers<TransformCalls> = {
  async listTransforms({ sources, ...inputs }, context) {
    const named = new Set<string>();
    const tried: { source: Source; invertible: boolean; error?: unknown }[] = [];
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
        tried.push({ source, invertible: false, error });
      }
    }
    const roots = tried.filter(({ source }) => !named.has(resolve(context.pathOf(source))));
    for (const { error } of roots) if (error) throw error;
    return roots;
  },

  async composeFiles({ transforms, among, ...inputs }, context) {
    const opened: OpenedTransform[] = [];
    for (const { source, inverse } of transforms)
      opened.push(
        await openTransform({ path: context.pathOf(source), inverse }, optionsFor(source, among, inputs, context)),
      );
    const start = { opened };
    return runTask({ inputs, options: COMPOSING, start }, { ...context, emit() {} });
  },

  composeStart: ({ start, ...inputs }, context) =>
    runTask({ inputs, options: COMPOSING, start: startIn(context.store, start) }, { ...context, emit() {} }),

  async openResult({ source }, context) {
    const folder = context.pathOf(source);
    return (await findSummary(folder)) ? openResultFolder(context, folder) : null;
  },

  renderPlacement: ({ template, reference, placement, ...spec }, { store }) =>
    renderPlacement(store.image(template).image, store.image(reference).image, placement, spec),
};
