import { Film, FolderOpen, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Along, FramesInfo, SeriesInput } from '../../src-shared/protocol/series.js';
import { FOR_PAIRS } from '../../src-shared/series/options.js';
import type { MethodName } from '../../src-solver/contract/options.js';
import { OPTION_NAMES, optionApplies } from '../../src-solver/methods/schema.js';
import {
  SERIES_METHODS,
  STACK_METHODS,
  type Target,
  nounOf,
} from '../../src-solver/workflows/series/aligned-series.js';
import { IconButton } from '../controls/button.js';
import { NumberField } from '../controls/number-field.js';
import { FoldedSection, Section } from '../controls/section.js';
import { Segmented } from '../controls/segmented.js';
import { Select, choicesOf } from '../controls/select.js';
import { FileInput } from '../files/file-input.js';
import { useFileDrop } from '../files/use-file-drop.js';
import { showSeries } from '../inputs/open-series.js';
import { pickFiles, receive } from '../inputs/receive.js';
import { MethodChoice } from '../settings/method-choice.js';
import { OptionField } from '../settings/option-field.js';
import { edit } from '../state/document/history.js';
import { attempt } from '../state/notice-store.js';
import { OptionsContext } from '../state/options-context.js';
import { replaceSeries, usePlayer, useSeries } from '../state/series-store.js';
import { capitalised } from './wording.js';

const ALONGS = choicesOf<Along>({ time: 'Time series', sections: 'Stack' });
const METHODS = {
  rigid: { label: 'Rigid', help: 'Shifts and turns each one, and keeps its shape.' },
  affine: { label: 'Affine', help: 'Also stretches and shears each one.' },
  anatomical: { label: 'Anatomical', help: 'Deforms each one smoothly, as for breathing or warped tissue.' },
  transport: { label: 'Transport', help: 'Also finds how mass flows from each frame to the next, and how far.' },
} satisfies Partial<Record<MethodName, unknown>>;
const TARGETS = {
  time: choicesOf({
    default: 'The mean',
    first: 'The first frame',
    middle: 'The middle frame',
    previous: 'Each to the one before',
    number: 'A chosen frame',
  }),
  sections: choicesOf({ default: 'The middle section', number: 'A chosen section' }),
};
const LUMINANCE = -1;

function ChannelChoice({ input, info }: { input: SeriesInput; info: FramesInfo }): ReactElement {
  const channels = info.channelNames.map((label, value) => ({ value, label: capitalised(label) }));
  const choose = (chosen: number): void =>
    edit('Match another channel', () =>
      useSeries.setState({ input: { ...input, channel: chosen === LUMINANCE ? undefined : chosen } }),
    );
  return (
    <Select
      label="Channel to match"
      value={input.channel ?? (info.isColour ? LUMINANCE : 0)}
      choices={info.isColour ? [{ value: LUMINANCE, label: 'Luminance' }, ...channels] : channels}
      onChange={choose}
    />
  );
}

function Frames({ input, info }: { input?: SeriesInput; info?: FramesInfo }): ReactElement {
  const actions = (
    <>
      <IconButton icon={FolderOpen} label="Open a folder" onClick={() => attempt(() => pickFiles('folder'))} />
      <IconButton
        icon={Trash2}
        label="Close the series"
        disabled={!input}
        onClick={() => replaceSeries('Close the series', undefined)}
      />
    </>
  );
  const name = info?.name ?? input?.sources[0].name;
  return (
    <Section title="Series or stack" actions={actions}>
      <div className="zone series-zone" data-filled={input !== undefined} title={name} {...useFileDrop(receive)}>
        <span className="zone-icon">
          <Film aria-hidden />
        </span>
        <div className="zone-text">
          <h3>{input && info ? `${info.count} ${nounOf(input)}s` : 'Frames or sections'}</h3>
          {name && <p className="truncate">{name}</p>}
          <p className="hint numeric">{input ? info?.grid.size.join(' × ') : 'Drop the files, or click'}</p>
        </div>
        <FileInput label="Frames or sections" take={receive} />
      </div>
      {input && info?.grid.size.length === 2 && (
        <Segmented
          label="Kind"
          value={input.along}
          choices={ALONGS}
          onChange={(along) => attempt(() => showSeries({ ...input, along }))}
        />
      )}
      {input && info && info.channelNames.length > 1 && <ChannelChoice {...{ input, info }} />}
    </Section>
  );
}

function TargetChoice({ along, count }: { along: Along; count?: number }): ReactElement {
  const to = useSeries((state) => state.to);
  const choose = (value: string): void =>
    useSeries.setState({
      to: value === 'number' ? usePlayer.getState().frame : value === 'default' ? undefined : (value as Target),
    });
  return (
    <>
      <Select<string>
        label="Align to"
        value={typeof to === 'number' ? 'number' : (to ?? 'default')}
        choices={TARGETS[along]}
        onChange={choose}
      />
      {typeof to === 'number' && (
        <NumberField
          integer
          label={`${capitalised(nounOf({ along }))} that stays`}
          {...{ value: to, min: 0, max: count && count - 1 }}
          onChange={(frame) => useSeries.setState({ to: frame })}
        />
      )}
    </>
  );
}

export function SeriesSetup({ info }: { info?: FramesInfo }): ReactElement {
  const { input, options, running } = useSeries();
  const change = (changes: Partial<typeof options>): void =>
    useSeries.setState({ options: { ...options, ...changes } });
  const along = input?.along ?? 'time';
  const methods = (along === 'time' ? SERIES_METHODS : STACK_METHODS).map((method) => [method, METHODS[method]]);
  const names = OPTION_NAMES.filter((name) => !FOR_PAIRS.includes(name) && optionApplies(name, options));
  return (
    <aside className="panel panel-setup" aria-label="Series and settings">
      <fieldset disabled={!!running}>
        <Frames {...{ input, info }} />
        <OptionsContext value={{ options, change }}>
          <Section title="Method">
            <MethodChoice choices={Object.fromEntries(methods)} />
            <TargetChoice along={along} count={info?.count} />
          </Section>
          <FoldedSection title="Advanced">
            {names.map((name) => (
              <OptionField key={name} name={name} />
            ))}
          </FoldedSection>
        </OptionsContext>
      </fieldset>
    </aside>
  );
}
