// Chains that ANTs and elastix found, against the fields that antsApplyTransforms and transformix make of them.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { readField } from '../../../src-main/io/field.js';
import { registerFiles } from '../../../src-main/jobs/register-files.js';
import { parseTransformSource } from '../../../src-main/results/transform-source.js';
import { condaPeer, hasCondaPeers, runPeer, transformix } from '../../support/peers.js';
import { expectSameField, writeObliquePair } from './peer-chains.js';

process.env.ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS = '1';

describe.each([2, 3])('in %iD', (dimensions) => {
  const folder = mkdtempSync(join(tmpdir(), 'mongereg-chains-'));
  const at = (name: string) => join(folder, name);
  let pair: { template: string; reference: string };
  beforeAll(async () => void (pair = await writeObliquePair(folder, dimensions)));
  afterAll(() => rmSync(folder, { recursive: true }));

  async function composed(transforms: string[], { template, reference } = pair) {
    const job = { template: { path: template }, reference: { path: reference }, out: at('composed'), force: true };
    await registerFiles({
      ...job,
      initial: transforms.map(parseTransformSource),
      save: ['displacement'],
      options: { method: 'composed', check: false },
    });
    return readField(at('composed/displacement.nii.gz'));
  }

  describe.runIf(hasCondaPeers())('ANTs', () => {
    function ants(prefix: string, ...options: string[]) {
      const images = `${pair.reference},${pair.template}`;
      const stage = (kind: string) => [
        '-t',
        kind,
        '-m',
        `MeanSquares[${images},1]`,
        '-c',
        '10x5',
        '-f',
        '2x1',
        '-s',
        '1x0',
      ];
      const stages = ['Rigid[0.1]', 'Affine[0.1]', 'SyN[0.25,3,0]'].flatMap(stage);
      runPeer(
        condaPeer('antsRegistration'),
        '-d',
        `${dimensions}`,
        '-o',
        at(prefix),
        '-r',
        `[${images},1]`,
        ...stages,
        ...options,
      );
    }

    async function expectAsAnts(transforms: string[], images = pair) {
      const flags = ['-d', `${dimensions}`, '-r', images.reference, '-o', `[${at('ants.nii.gz')},1]`];
      runPeer(condaPeer('antsApplyTransforms'), ...flags, ...transforms.flatMap((transform) => ['-t', transform]));
      expectSameField(await composed(transforms, images), await readField(at('ants.nii.gz')));
    }

    test('a warp and a matrix, in either order, and inverted', async () => {
      ants('syn');
      await expectAsAnts([at('syn1Warp.nii.gz'), at('syn0GenericAffine.mat')]);
      await expectAsAnts([at('syn0GenericAffine.mat'), at('syn1Warp.nii.gz')]);
      const swapped = { template: pair.reference, reference: pair.template };
      await expectAsAnts([`[${at('syn0GenericAffine.mat')},1]`, at('syn1InverseWarp.nii.gz')], swapped);
    });

    test('every stage in a file of its own, in float32', async () => {
      ants('stages', '--collapse-output-transforms', '0', '--float', '1');
      const names = ['3Warp.nii.gz', '2Affine.mat', '1Rigid.mat', '0DerivedInitialMovingTranslation.mat'];
      await expectAsAnts(names.map((name) => at(`stages${name}`)));
    });

    test('a composite file, and its inverse', async () => {
      ants('all', '--write-composite-transform', '1', '--collapse-output-transforms', '0');
      await expectAsAnts([at('allComposite.h5')]);
      await expectAsAnts([at('allInverseComposite.h5')], { template: pair.reference, reference: pair.template });
    });
  });

  describe('elastix', () => {
    const COMMON = `(FixedImagePyramid "FixedSmoothingImagePyramid")\n(MovingImagePyramid "MovingSmoothingImagePyramid")
      (Registration "MultiResolutionRegistration")\n(Metric "AdvancedMeanSquares")\n(NumberOfResolutions 1)
      (Optimizer "AdaptiveStochasticGradientDescent")\n(MaximumNumberOfIterations 25)\n(ImageSampler "Random")
      (NumberOfSpatialSamples 400)\n(NewSamplesEveryIteration "true")\n(AutomaticScalesEstimation "true")
      (NumberOfSamplesForExactGradient 1000)\n(FinalGridSpacingInPhysicalUnits 12)\n(WriteResultImage "false")
      (ResultImageFormat "mha")\n(UseDirectionCosines "true")\n`;

    /** Each stage is a kind of transform, and any further entries. Returns the last file of the chain. */
    function elastix(name: string, stages: string[][], ...options: string[]) {
      mkdirSync(at(name));
      const settings = stages.flatMap(([kind, ...entries], stage) => {
        writeFileSync(at(`${name}-${stage}.txt`), `${COMMON}(Transform "${kind}Transform")\n${entries.join('\n')}\n`);
        return ['-p', at(`${name}-${stage}.txt`)];
      });
      runPeer(
        'elastix',
        '-f',
        pair.reference,
        '-m',
        pair.template,
        '-out',
        at(name),
        '-threads',
        '1',
        ...settings,
        ...options,
      );
      return at(`${name}/TransformParameters.${stages.length - 1}.txt`);
    }

    async function expectAsTransformix(file: string) {
      const theirs = await readField(join(transformix(file, '-def', 'all'), 'deformationField.mha'));
      expectSameField(await composed([file]), theirs);
    }

    // Debian builds elastix without SimilarityTransform.
    test('four kinds in one chain, and a second run that starts from it', async () => {
      const first = elastix('four', [['Translation'], ['Euler'], ['Affine'], ['BSpline']]);
      await expectAsTransformix(first);
      const stages = [['Euler', '(ComputeZYX "true")'], ['RecursiveBSpline']];
      await expectAsTransformix(elastix('again', stages, '-t0', first));
    });

    test('B-splines of lower orders, added and in binary files', async () => {
      const stages = [
        ['Affine'],
        ['BSpline', '(BSplineTransformSplineOrder 1)', '(HowToCombineTransforms "Add")'],
        ['BSpline', '(BSplineTransformSplineOrder 2)', '(UseBinaryFormatForTransformationParameters "true")'],
      ];
      await expectAsTransformix(elastix('orders', stages));
    });

    test('a B-spline and a field that part of the reference lies outside', async () => {
      const spline = elastix('outside', [['BSpline']]);
      const field = join(transformix(spline, '-def', 'all'), 'deformationField.mha');
      const text = readFileSync(spline, 'utf8');
      const away = text
        .replace(/"BSplineTransform"/, '"TranslationTransform"')
        .replace(/\(NumberOfParameters.*/, `(NumberOfParameters ${dimensions})`)
        .replace(
          /\(TransformParameters.*/,
          `(TransformParameters ${[11.3, -7.1, 5.2].slice(0, dimensions).join(' ')})`,
        );
      writeFileSync(at('away.txt'), away);
      const shifted = text.replace('NoInitialTransform', at('away.txt'));
      const asField = (order: number) =>
        `${shifted.replace('"BSplineTransform"', '"DeformationFieldTransform"')}(DeformationFieldFileName "${field}")\n` +
        `(DeformationFieldInterpolationOrder ${order})\n`;
      for (const contents of [shifted, asField(0), asField(1)]) {
        writeFileSync(at('shifted.txt'), contents);
        await expectAsTransformix(at('shifted.txt'));
      }
    });
  });
});
