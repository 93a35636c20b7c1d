//! For the benchmark: prints the mean time that a method takes on a model file, in ms.

use std::{env, error::Error, fs, hint::black_box, time::Instant};

use queuelab_model::Model;

const CALLS: u32 = 2000;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, path, name] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("give a model file and a method".into());
    };
    let model =
        Model::read(&fs::read_to_string(path)?).map_err(|problems| format!("{problems:?}"))?;
    let method = queuelab_study::method(name)?;
    let start = Instant::now();
    for _ in 0..CALLS {
        black_box(method.solve(black_box(&model))?);
    }
    println!("{}", 1000.0 * start.elapsed().as_secs_f64() / f64::from(CALLS));
    Ok(())
}
