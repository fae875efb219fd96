import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';

function helpOf(command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

test.each(['', ...createProgram().commands.map((command) => command.name())])(
  'hydrotwin %s --help has examples that the program accepts',
  (name) => {
    const find = (program) => program.commands.find((command) => command.name() === name) ?? program;
    const [, section = ''] = helpOf(find(createProgram())).split(/^Examples?:$/m);
    const examples = [...section.matchAll(/hydrotwin ([^>#\n]+)/g)].map(([, rest]) =>
      rest.trim().split(/ +/),
    );
    expect(examples.filter(([first]) => first.startsWith(name)).length).toBeGreaterThan(0);
    for (const words of examples.filter(([first]) => first !== 'help')) {
      const [program, ran] = [createProgram(), []];
      for (const command of program.commands) command.action(() => void ran.push(command.name()));
      program.parse(words, { from: 'user' });
      expect(ran).toEqual([words[0]]);
    }
  },
);
