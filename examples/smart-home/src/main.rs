//! Obeys the commands that are its arguments.

grammarc_runtime::include_grammar!(mod home);

use home::ast::{Command, Light};

fn obey(command: Command) {
    match command {
        Command::Switch { device, state } => println!("{} goes {state:?}", device.name()),
        Command::Ask { device, state } => println!("is {device:?} {state:?}?"),
        Command::Dim { device: Light { name, room }, level } => match room {
            Some(room) => println!("{name} at {level}% in {room:?}"),
            None => println!("{name} at {level}% everywhere"),
        },
        Command::Announce { text } => println!("the house says: {text}"),
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut parser = home::grammar().parser();
    let mut suggester = home::grammar().suggester();
    for line in std::env::args().skip(1) {
        if let Some(reading) = parser.parse(&line).next() {
            obey(Command::try_from(&reading)?);
        } else if let Some(rejection) = suggester.diagnose(&line) {
            println!("{rejection}");
        }
    }
    Ok(())
}
