from bms_mesa.cli import console

if __name__ == "__main__":
    console()
